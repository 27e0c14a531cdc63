package experiment

import (
	"strings"

	"decider/internal/input/mobility"
)

// FixedNode has a radio, and stands beside the nodes that move.
type FixedNode struct {
	Name string
	X, Y float64 // metres
}

// Changes reports whether links come and go by a file of contacts or of motion.
func (t Topology) Changes() bool { return t.Contacts != "" || t.Motion != "" }

// HasGraph is false where such a file is the whole topology.
func (t Topology) HasGraph() bool { return t.File != "" || t.Generator.Model != "" }

// HasEdge is false where nodes meet by chance, so that their degrees say little.
func (t Topology) HasEdge() bool { return t.HasGraph() && t.Motion == "" }

func (t *Topology) readContacts(s *section) {
	switch {
	case s.has("contacts") && s.has("motion"):
		s.failf("motion", "give contacts or motion, not both")
	case s.has("contacts"):
		t.Contacts, t.Confirmed = s.file("contacts"), s.confirmed()
	case s.has("motion"):
		s.require("range")
		t.Motion, t.Range = s.file("motion"), s.metres("range", 1e-3)
		for _, item := range s.items("fixed", "node", "x", "y") {
			item.require("node", "x", "y")
			node := FixedNode{item.text("node"), item.metres("x", -mobility.MaxCoordinate), item.metres("y", -mobility.MaxCoordinate)}
			if node.Name == "" {
				item.failf("node", "must be a name")
			}
			t.Fixed = append(t.Fixed, node)
		}
	}
}

// metres reads a number, which may end in m or km.
func (s *section) metres(name string, least float64) float64 {
	parse := func(text string) (float64, error) {
		if number, isLong := strings.CutSuffix(text, "km"); isLong {
			x, err := parseNumber(strings.TrimSpace(number))
			return 1000 * x, err
		}
		return parseNumber(strings.TrimSpace(strings.TrimSuffix(text, "m")))
	}
	value := bounded(s, name, 1, least, mobility.MaxCoordinate, parse, formatNumber)
	s.resolved[name] = value
	return value
}

package report

import (
	"slices"

	"decider/internal/metrics"
	"decider/internal/output/figure"
)

// mapOf draws one run's network, with the positions that its topology gave.
func mapOf(title string, r *metrics.Result) (m figure.Map, placed bool) {
	m, placed = figure.Map{Title: title}, true
	spread := false
	for _, n := range r.Nodes {
		node := figure.Node{Name: n.Name, Role: n.Role, Hits: n.Hits}
		if n.Position == nil {
			placed = false
		} else {
			node.Position = *n.Position
		}
		m.Nodes = append(m.Nodes, node)
		m.MaxHits = max(m.MaxHits, n.Hits)
		spread = spread || node.Position != m.Nodes[0].Position
	}
	for _, l := range r.Links {
		load := l.Interests + l.Data + l.Nacks
		m.Links = append(m.Links, figure.Link{A: int(l.A), B: int(l.B), Load: load})
		m.MaxLoad = max(m.MaxLoad, load)
	}
	return m, placed && spread
}

// atlas is a set of maps that share their scales, and their layout where they
// show the same graph.
type atlas struct {
	maps []figure.Map
	size int // nodes and links in all
}

// The most maps, and the most nodes and links in all of them, that keep a page
// quick to open.
const (
	maxMaps     = 12
	maxMapMarks = 60_000
)

// add reports whether there was room.
func (a *atlas) add(title string, r *metrics.Result) bool {
	size := len(r.Nodes) + len(r.Links)
	if len(a.maps) == maxMaps || a.size+size > maxMapMarks {
		return false
	}
	m, placed := mapOf(title, r)
	if !placed {
		a.place(m)
	}
	a.maps, a.size = append(a.maps, m), a.size+size
	hits, load := max(m.MaxHits, a.maps[0].MaxHits), max(m.MaxLoad, a.maps[0].MaxLoad)
	for i := range a.maps {
		a.maps[i].MaxHits, a.maps[i].MaxLoad = hits, load
	}
	return true
}

func (a *atlas) place(m figure.Map) {
	for _, earlier := range a.maps {
		sameEnds := func(k, l figure.Link) bool { return k.A == l.A && k.B == l.B }
		if len(earlier.Nodes) == len(m.Nodes) && slices.EqualFunc(earlier.Links, m.Links, sameEnds) {
			for i := range m.Nodes {
				m.Nodes[i].Position = earlier.Nodes[i].Position
			}
			return
		}
	}
	for i, at := range figure.Layout(len(m.Nodes), m.Links) {
		m.Nodes[i].Position = at
	}
}

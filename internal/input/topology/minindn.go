package topology

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"decider/internal/input/textfile"
)

var (
	isMiniNDN   = anyLine(`(?i)^\s*\[\s*(nodes|links)\s*\]`)
	miniSection = regexp.MustCompile(`^\s*\[\s*([^\]]*?)\s*\]`)
	// miniSpacing finds the spaces that may be typed around ":" and "=".
	miniSpacing = regexp.MustCompile(`\s*([:=])\s*`)
)

// readMiniNDN reads [nodes] and [switches] as: name: key=value..., and [links]
// as: a:b key=value...
func readMiniNDN(b *builder) error {
	var section string
	b.stated[rate], b.stated[loss] = "Mbps", "%" // as Mininet counts them
	return b.eachLine(func(line string) error {
		if m := miniSection.FindStringSubmatch(line); m != nil {
			section = strings.ToLower(m[1])
			return nil
		}
		line = strings.ReplaceAll(miniSpacing.ReplaceAllString(line, "$1"), `"`, "")
		name, rest, _ := strings.Cut(textfile.Name(line), ":")
		switch {
		case strings.HasPrefix(name, ";"):
		case section == "nodes" || section == "switches":
			return miniNode(b, name, fields(rest), section == "switches")
		case section == "links":
			return miniLink(b, name, joinUnits(fields(rest)))
		case section != "":
			b.count("line", "in sections other than [nodes], [switches] and [links] ignored")
		}
		return nil
	})
}

func miniNode(b *builder, name string, settings []string, isSwitch bool) error {
	if len(strings.Fields(name)) != 1 {
		return errors.New("a node line is: name: key=value")
	}
	e := miniSettings(b, settings)
	value := e.take("cache", "cache")
	if isSwitch {
		b.count("node", "under [switches] read as a router without a cache")
		value = "0"
	}
	if value != "" {
		packets, err := b.number(value)
		if err != nil || packets < 0 || packets > math.MaxInt32 || packets != math.Trunc(packets) {
			return fmt.Errorf("cache: %.40q is not a number of packets", value)
		}
		if b.caches == nil {
			b.caches = map[string]int64{}
		}
		if _, again := b.caches[name]; !again {
			b.caches[strings.Clone(name)] = int64(packets)
		}
	}
	n := node{id: name}
	b.place(&n, e.take("position", "radius"), e.take("position", "angle"))
	// Hyperbolic routing's polar coordinates are all that there is to draw by.
	n.x, n.y = n.x*math.Cos(n.y), n.x*math.Sin(n.y)
	b.enter("node", e.attributes...)
	return b.declare(n)
}

func miniLink(b *builder, from string, f []string) error {
	if len(f) == 0 {
		return errors.New("a link line is: a:b key=value")
	}
	return b.edge(miniSettings(b, f[1:]).between(from, f[0]))
}

// miniSettings lets the last of two equal keys hold.
func miniSettings(b *builder, settings []string) *element {
	e := &element{line: b.line}
	for _, setting := range slices.Backward(settings) {
		key, value, _ := strings.Cut(setting, "=")
		e.attributes = append(e.attributes, attribute{key: key, value: value})
	}
	return e
}

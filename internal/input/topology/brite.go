package topology

import (
	"cmp"
	"errors"
	"regexp"
	"strconv"
	"strings"
)

var (
	briteHeader = regexp.MustCompile(`(?i)^\s*topology:\s*\(\s*(\d+)\s*nodes,\s*(\d+)\s*edges`)
	isBRITE     = anyLine(briteHeader.String())
)

// readBRITE reads nodes as: id x y ..., and edges as: id from to length delay
// bandwidth ..., in ms and Mbit/s.
func readBRITE(b *builder) error {
	var section string
	var nodes, links, records int
	err := b.eachLine(func(line string) error {
		f := fields(line)
		name, _, _ := strings.Cut(strings.ToLower(f[0]), ":")
		switch {
		case name == "nodes" || name == "edges":
			section = name
		case section == "nodes" && len(f) >= 3:
			n := node{id: f[0]}
			b.place(&n, f[1], f[2])
			return b.declare(n)
		case section == "edges" && len(f) >= 6:
			records++
			return briteEdge(b, f)
		case section != "":
			return errors.New("a node line is: id x y, and an edge line: id from to length delay bandwidth")
		default:
			if m := briteHeader.FindStringSubmatch(line); m != nil {
				nodes, _ = strconv.Atoi(m[1])
				links, _ = strconv.Atoi(m[2])
			}
		}
		return nil
	})
	return cmp.Or(err, b.checkCounts(nodes, links, records))
}

func briteEdge(b *builder, f []string) error {
	l := unset
	for i, p := range []property{{delay, "ms"}, {rate, "Mbps"}} {
		// BRITE writes -1 for what it has not assigned.
		if x, _ := b.number(f[4+i]); x == -1 {
			continue
		}
		if err := b.set(&l, p, f[4+i]); err != nil {
			return err
		}
	}
	return b.link(f[1], f[2], l)
}

package topology

import (
	"cmp"
	"errors"
	"strconv"
	"strings"
)

var isGTITM = anyLine(`(?i)^\s*(graph\s+\(#nodes|vertices\s+\(index)`)

// readGTITM reads sgb2alt's output: vertices as: index name x y, and edges as:
// from to length policy.
func readGTITM(b *builder) error {
	var section string
	var nodes, arcs, records int
	err := b.eachLine(func(line string) error {
		f := fields(line)
		switch name := strings.ToLower(f[0]); {
		case name == "graph" || name == "vertices" || name == "edges":
			section = name
		case section == "":
		case len(f) < 2:
			return errors.New("a vertex line is: index name x y, and an edge line: from to length")
		case section == "graph":
			nodes, _ = strconv.Atoi(f[0])
			arcs, _ = strconv.Atoi(f[1])
		case section == "vertices":
			n := node{id: f[0], label: f[1]}
			if len(f) >= 4 {
				b.place(&n, f[2], f[3])
			}
			return b.declare(n)
		default:
			records++
			return gtitmEdge(b, f)
		}
		return nil
	})
	return cmp.Or(err, b.checkCounts(nodes, arcs/2, records))
}

// gtitmEdge routes by the policy weight, which transit-stub graphs have to keep
// transit traffic out of stubs, and otherwise by length.
func gtitmEdge(b *builder, f []string) error {
	l, metric := unset, ""
	if len(f) > 3 && f[3] != "0" {
		metric = f[3]
	} else if len(f) > 2 {
		metric = f[2]
	}
	if err := b.set(&l, property{kind: weight}, metric); err != nil {
		return err
	}
	return b.link(f[0], f[1], l)
}

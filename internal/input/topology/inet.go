package topology

import (
	"cmp"
	"errors"
	"strconv"
)

// isInet looks past the header, which an edge list's first link resembles, for
// the nodes that it announces, numbered from 0.
func isInet(head []string) bool {
	nodes, seen := -1, 0
	for _, line := range head {
		f := fields(line)
		switch {
		case len(f) == 0, nodes < 0 && isWord(f[0]):
		case nodes < 0:
			var ok bool
			if nodes, _, ok = countsOf(f); !ok {
				return false
			}
		case seen == nodes:
			return seen > 1
		case len(f) != 3 || f[0] != strconv.Itoa(seen):
			return false
		default:
			seen++
		}
	}
	return seen > 1
}

// countsOf reads a line that counts the nodes and the links.
func countsOf(f []string) (nodes, links int, ok bool) {
	if len(f) != 2 {
		return 0, 0, false
	}
	nodes, badNodes := strconv.Atoi(f[0])
	links, badLinks := strconv.Atoi(f[1])
	return nodes, links, badNodes == nil && badLinks == nil && nodes > 0 && links >= 0
}

// readInet reads: nodes links; then nodes as: id x y; then links as: from to weight.
func readInet(b *builder) error {
	var nodes, links, declared, records int
	err := b.eachLine(func(line string) error {
		f := fields(line)
		switch {
		case b.skipTitle(line):
			return nil
		case nodes == 0:
			var ok bool
			if nodes, links, ok = countsOf(f); !ok {
				return errors.New("the first line must count the nodes and the links")
			}
			return nil
		case len(f) != 3:
			return errors.New("a node line is: id x y, and a link line: from to weight")
		case declared < nodes:
			declared++
			n := node{id: f[0]}
			b.place(&n, f[1], f[2])
			return b.declare(n)
		}
		records++
		l := unset
		if err := b.set(&l, property{kind: weight}, f[2]); err != nil {
			return err
		}
		return b.link(f[0], f[1], l)
	})
	return cmp.Or(err, b.checkCounts(nodes, links, records))
}

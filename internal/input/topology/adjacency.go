package topology

import (
	"strings"
)

// readAdjacencyList reads a node, perhaps a colon, and then the node's neighbours.
// Nothing in such lines tells them from links with values, so it is never detected.
func readAdjacencyList(b *builder) error {
	b.implicit, b.bothWays = true, true
	return b.eachLine(func(line string) error {
		line = strings.Replace(line+" ", ": ", " ", 1)
		cells := uncommented(strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(" \t\u00a0,;[]'\"", r) || r == rune(b.separator) }))
		for i, cell := range cells {
			_, err := b.index(cell)
			if i > 0 && err == nil {
				err = b.link(cells[0], cell, unset)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

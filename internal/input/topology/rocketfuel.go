package topology

import (
	"errors"
	"regexp"
	"strings"
)

var (
	isCCH = anyLine(`^\s*\d+\s+@\S*\s.*\(\d+\).*->`)
	// A Rocketfuel point of presence is a place and a number, as in "Perth,+Australia4160".
	isIntra = anyLine(`^\s*\S+,\+\S*\d\s+\S+\d\s+[\d.,]+\s*$`)

	cchRouter    = regexp.MustCompile(`^\s*(\d+)\s.*->(.*)`)
	cchNeighbour = regexp.MustCompile(`<(\d+)>`)
)

// readCCH reads a Rocketfuel map: id @place ... -> <neighbour>... {-external}...
// Routers outside the ISP, whose ids are negative, are left out.
func readCCH(b *builder) error {
	// Routers come first, in their own order, though links name them earlier.
	type router struct {
		line           int
		id, neighbours string
	}
	var routers []router
	err := b.eachLine(func(line string) error {
		m := cchRouter.FindStringSubmatch(line)
		switch {
		case strings.HasPrefix(strings.TrimSpace(line), "-"):
			b.count("router", "outside the ISP left out")
			return nil
		case b.skipTitle(line):
			return nil
		case m == nil:
			return errors.New("a router line is: id @place (degree) -> <neighbour>")
		}
		before := len(b.nodes)
		err := b.declare(node{id: m[1]})
		if len(b.nodes) > before {
			routers = append(routers, router{b.line, m[1], m[2]})
		}
		return err
	})
	if err != nil {
		return err
	}
	for _, r := range routers {
		b.line = r.line
		for _, m := range cchNeighbour.FindAllStringSubmatch(r.neighbours, -1) {
			if err := b.link(r.id, m[1], unset); err != nil {
				return err
			}
		}
	}
	return nil
}

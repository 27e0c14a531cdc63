package topology

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"regexp"
	"strings"

	"decider/internal/input/textfile"
)

// pythonItem finds the items of a set or a list as Python prints it.
var pythonItem = regexp.MustCompile(`u?'([^']*)'|u?"([^"]*)"|\w*set\(|([^\s,{}\[\]()]+)`)

// readFNSS reads the XML of the Fast Network Simulation Setup, which Icarus uses.
func readFNSS(b *builder) error {
	w := newXMLWalker(b)
	var candidates string
	err := w.document("topology", func(start xml.StartElement) error {
		tag, name := strings.ToLower(start.Name.Local), xmlAttribute(start, "name")
		e := &element{line: w.line}
		text, err := w.gather(e, "", "stack", "application")
		switch {
		case err != nil:
			return err
		case tag == "node":
			return b.node(xmlAttribute(start, "id"), e)
		case tag == "link":
			e.find("buffer").means = "queue"
			return b.edge(e)
		case name == "icr_candidates":
			candidates = text
			b.enter("graph", attribute{key: name, value: text, use: "role"})
		default:
			b.graphAttribute(cmp.Or(name, tag), text)
		}
		return nil
	})
	for _, m := range pythonItem.FindAllStringSubmatch(candidates, -1) {
		id := textfile.Name(m[1] + m[2] + m[3])
		if i, ok := b.ids[id]; ok {
			b.nodes[i].candidate = true
		} else if id != "" && err == nil {
			b.line = 0
			return fmt.Errorf("icr_candidates lists %.40q, which is no node's id", id)
		}
	}
	return err
}

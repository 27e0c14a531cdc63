package topology

import (
	"encoding/xml"
	"strings"
)

// readFNSS reads the XML of the Fast Network Simulation Setup, which Icarus uses.
func readFNSS(b *builder) error {
	w := newXMLWalker(b)
	var bufferUnit string
	return w.document("topology", func(start xml.StartElement) error {
		e := element{line: w.line}
		switch strings.ToLower(start.Name.Local) {
		case "property":
			name := xmlAttribute(start, "name")
			text, err := w.children(w.skip)
			if b.graphAttribute(name, text); name == "buffer_unit" && text == "bytes" {
				bufferUnit = "B"
			}
			return err
		case "node":
			if err := w.leaves(&e, fnssKey); err != nil {
				return err
			}
			return b.nodeElement(xmlAttribute(start, "id"), &e)
		case "link":
			if err := w.leaves(&e, fnssKey); err != nil {
				return err
			}
			if buffer := e.get("buffer"); buffer != "" {
				e.attributes = append(e.attributes, attribute{"queue", buffer + bufferUnit})
			}
			return b.edgeElement(e.get("from"), e.get("to"), &e)
		}
		return w.skip(start)
	})
}

// fnssKey leaves out a node's stack and applications, which have properties too.
func fnssKey(start xml.StartElement) string {
	switch name := strings.ToLower(start.Name.Local); name {
	case "from", "to":
		return name
	case "property":
		return xmlAttribute(start, "name")
	}
	return ""
}

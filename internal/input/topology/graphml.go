package topology

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
)

// isGraphML takes any XML, so that other kinds get a fitting error.
func isGraphML(head []string) bool {
	for _, line := range head {
		if line = strings.TrimSpace(line); line != "" {
			return strings.HasPrefix(line, "<")
		}
	}
	return false
}

// graphML walks a document token by token. encoding/xml expands no entities
// that a document defines, so an entity bomb is a syntax error.
type graphML struct {
	*builder
	decoder  *xml.Decoder
	budget   *tokenBudget
	depth    int
	keys     map[string]string      // id to attr.name
	defaults map[string][]attribute // by the kind of element
}

func readGraphML(b *builder) error {
	b.mark = 0 // free text could show a false one
	g := graphML{builder: b, keys: map[string]string{}, defaults: map[string][]attribute{}}
	g.budget = &tokenBudget{Reader: bufio.NewReader(b.text)}
	g.decoder = xml.NewDecoder(g.budget)
	g.decoder.Entity = xml.HTMLEntity
	g.decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	_, err := g.children(func(root xml.StartElement) error {
		if !strings.EqualFold(root.Name.Local, "graphml") {
			return fmt.Errorf("the XML starts with <%.40s>, not <graphml>", root.Name.Local)
		}
		return g.content(nil)
	})
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		return fmt.Errorf("bad XML: %.200s", syntax.Msg)
	}
	return err
}

// tokenBudget stops the decoder, which would buffer a token of any length.
type tokenBudget struct {
	*bufio.Reader
	used int
}

func (t *tokenBudget) ReadByte() (byte, error) {
	if t.used++; t.used > maxToken {
		return 0, fmt.Errorf("a tag or text is longer than the limit of %d bytes", maxToken)
	}
	return t.Reader.ReadByte()
}

// children reads to the end of the current element and returns its own text.
// visit must read each child to its end.
func (g *graphML) children(visit func(xml.StartElement) error) (string, error) {
	if g.depth++; g.depth > maxDepth {
		return "", errTooDeep
	}
	defer func() { g.depth-- }()
	var text []byte
	for {
		g.budget.used = 0
		token, err := g.decoder.Token()
		if errors.Is(err, io.EOF) {
			return "", nil
		}
		if g.line, _ = g.decoder.InputPos(); err != nil {
			return "", err
		}
		switch t := token.(type) {
		case xml.StartElement:
			if err := visit(t); err != nil {
				return "", err
			}
		case xml.CharData:
			if len(text) < maxName {
				text = append(text, t...)
			}
		case xml.EndElement:
			return strings.TrimSpace(string(text)), nil
		}
	}
}

// content reads what is inside an element. Data goes to owner, or to the graph
// if that is nil.
func (g *graphML) content(owner *element) error {
	_, err := g.children(func(child xml.StartElement) error { return g.child(child, owner) })
	return err
}

func (g *graphML) child(start xml.StartElement, owner *element) error {
	switch name := strings.ToLower(start.Name.Local); name {
	case "key":
		return g.key(start)
	case "node", "edge":
		return g.nodeOrEdge(name, start)
	case "graph":
		return g.content(nil)
	case "hyperedge":
		g.count("hyperedge", "ignored")
		return g.content(&element{})
	case "data", "nodelabel": // yEd keeps labels in a nested element
		text, err := g.children(func(child xml.StartElement) error { return g.child(child, owner) })
		key := cmp.Or(g.keys[xmlAttribute(start, "key")], xmlAttribute(start, "key"), "label")
		switch {
		case err != nil || text == "":
			return err
		case owner == nil:
			g.graphAttribute(key, text)
			return nil
		}
		return owner.add(key, text)
	}
	return g.content(owner)
}

func (g *graphML) key(start xml.StartElement) error {
	if len(g.keys) == maxAttributes {
		return fmt.Errorf("the file has more than the limit of %d keys", maxAttributes)
	}
	id := xmlAttribute(start, "id")
	name := cmp.Or(xmlAttribute(start, "attr.name"), id)
	_, known := g.keys[id]
	g.keys[id] = name
	_, err := g.children(func(child xml.StartElement) error {
		text, err := g.children(func(xml.StartElement) error { return g.content(&element{}) })
		if child.Name.Local != "default" || known {
			return err
		}
		known = true
		for _, kind := range []string{"node", "edge"} {
			if scope := cmp.Or(xmlAttribute(start, "for"), "all"); scope == kind || scope == "all" {
				g.defaults[kind] = append(g.defaults[kind], attribute{name, text})
			}
		}
		return err
	})
	return err
}

func (g *graphML) nodeOrEdge(kind string, start xml.StartElement) error {
	e := element{line: g.line}
	if err := g.content(&e); err != nil {
		return err
	}
	for _, d := range g.defaults[kind] {
		if e.get(d.key) == "" {
			e.attributes = append(e.attributes, d)
		}
	}
	if kind == "node" {
		return g.nodeElement(xmlAttribute(start, "id"), &e)
	}
	return g.edgeElement(xmlAttribute(start, "source"), xmlAttribute(start, "target"), &e)
}

func xmlAttribute(start xml.StartElement, name string) string {
	for _, a := range start.Attr {
		if strings.EqualFold(a.Name.Local, name) {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

package topology

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"strings"
)

type graphML struct {
	*xmlWalker
	keys     map[string]string      // id to attr.name
	defaults map[string][]attribute // by the kind of element
}

func readGraphML(b *builder) error {
	g := graphML{xmlWalker: newXMLWalker(b), keys: map[string]string{}, defaults: map[string][]attribute{}}
	return g.document("graphml", func(child xml.StartElement) error { return g.child(child, nil) })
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
				g.defaults[kind] = append(g.defaults[kind], attribute{key: name, value: text})
			}
		}
		return err
	})
	return err
}

func (g *graphML) nodeOrEdge(kind string, start xml.StartElement) error {
	e := element{line: g.line}
	for _, a := range start.Attr {
		e.attributes = append(e.attributes, attribute{key: a.Name.Local, value: strings.TrimSpace(a.Value)})
	}
	if err := g.content(&e); err != nil {
		return err
	}
	for _, d := range g.defaults[kind] {
		if e.find(d.key).value == "" {
			e.attributes = append(e.attributes, d)
		}
	}
	if kind == "node" {
		return g.node("", &e)
	}
	return g.edge(&e)
}

package topology

import (
	"encoding/xml"
	"errors"
	"fmt"
	"regexp"
	"strings"
)

var (
	isSNDlib = anyLine(`(?i)^\s*(\?SNDlib native format|(NODES|LINKS)\s*\(\s*$)`)
	brackets = strings.NewReplacer("(", " ( ", ")", " ) ")

	sndlibSection = regexp.MustCompile(`^\s*([A-Za-z_]+)\s*\(\s*(#.*)?$`)
)

// readSNDlib reads SNDlib's native format: nodes as: id ( longitude latitude ), and
// links as: id ( from to ) capacity cost routing_cost setup_cost ( modules ).
func readSNDlib(b *builder) error {
	var section string
	err := b.eachLine(func(line string) error {
		f := fields(brackets.Replace(line))
		switch m := sndlibSection.FindStringSubmatch(line); {
		case m != nil && section != "ADMISSIBLE_PATHS":
			section = strings.ToUpper(m[1])
		case len(f) == 0:
		case len(f) == 1 && f[0] == ")" && section != "ADMISSIBLE_PATHS": // the last section, whose lists nest
			section = ""
		case section == "NODES":
			n := node{id: f[0]}
			if len(f) >= 5 {
				b.place(&n, f[2], f[3])
				n.geographic = n.placed
			}
			return b.declare(n)
		case section == "LINKS" && (len(f) < 5 || f[1] != "(" || f[4] != ")"):
			return errors.New("a link line is: id ( from to ) capacity cost routing_cost setup_cost")
		case section == "LINKS" && len(f) >= 8 && f[5] != "(":
			return sndlibLink(b, f[2], f[3], f[5], f[7])
		case section == "LINKS":
			return b.link(f[2], f[3], unset)
		}
		return nil
	})
	if err == nil && (section == "NODES" || section == "LINKS") {
		return fmt.Errorf("the file ends inside %s; is it cut short?", section)
	}
	return err
}

// sndlibLink takes what is installed. Modules are only on offer, and 0 stands for
// a value that is not given.
func sndlibLink(b *builder, from, to, capacity, routingCost string) error {
	given := func(value string) bool {
		x, err := b.number(value)
		return value != "" && (err != nil || x != 0)
	}
	l := unset
	if given(capacity) {
		b.count("rate", "taken from the installed capacity, as Mbit/s")
		if err := b.set(&l, property{rate, "Mbps"}, capacity); err != nil {
			return err
		}
	}
	if given(routingCost) {
		if err := b.set(&l, property{kind: weight}, routingCost); err != nil {
			return err
		}
	}
	return b.link(from, to, l)
}

func readSNDlibXML(b *builder) error {
	w := newXMLWalker(b)
	var geographic bool
	var visit func(xml.StartElement) error
	visit = func(start xml.StartElement) (err error) {
		e := element{line: w.line}
		switch strings.ToLower(start.Name.Local) {
		case "nodes":
			geographic = strings.EqualFold(xmlAttribute(start, "coordinatesType"), "geographical")
			fallthrough
		case "networkstructure", "links":
			_, err = w.children(visit)
			return err
		case "node":
			if err := w.leaves(&e, sndlibKey); err != nil {
				return err
			}
			n := node{id: xmlAttribute(start, "id"), geographic: geographic}
			b.place(&n, e.get("x"), e.get("y"))
			return b.declare(n)
		case "link":
			if err := w.leaves(&e, sndlibKey); err != nil {
				return err
			}
			b.line = e.line
			return sndlibLink(b, e.get("source"), e.get("target"), e.get("capacity"), e.get("routingCost"))
		}
		return w.skip(start)
	}
	return w.document("network", visit)
}

func sndlibKey(start xml.StartElement) string {
	if strings.EqualFold(start.Name.Local, "additionalModules") {
		return ""
	}
	return start.Name.Local
}

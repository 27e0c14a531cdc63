package topology

import (
	"encoding/xml"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"decider/internal/input/textfile"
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
			return b.node("", b.rowOf("id longitude latitude", slices.DeleteFunc(f, isBracket)))
		case section == "LINKS" && (len(f) < 5 || f[1] != "(" || f[4] != ")"):
			return errors.New("a link line is: id ( from to ) capacity cost routing_cost setup_cost")
		case section == "LINKS":
			installed, _, _ := strings.Cut(strings.Join(f[5:], " "), "(")
			return sndlibLink(b, b.rowOf("-id from to capacity cost routingCost setupCost", slices.Concat(f[:1], f[2:4], strings.Fields(installed))))
		case section == "DEMANDS":
			b.graphAttribute("demands", strings.Join(f, " "))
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
func sndlibLink(b *builder, e *element) error {
	b.usual[rate], e.find("routingCost").means = "Mbps", "weight"
	e.find("cost").use, e.find("setupCost").use = textfile.Irrelevant, textfile.Irrelevant
	for _, a := range []*attribute{e.find("capacity"), e.find("routingCost")} {
		if x, err := b.number(a.value); err == nil && x == 0 {
			a.value = ""
		}
	}
	return b.edge(e)
}

func isBracket(word string) bool { return word == "(" || word == ")" }

func readSNDlibXML(b *builder) error {
	w := newXMLWalker(b)
	var geographic bool
	var visit func(xml.StartElement) error
	visit = func(start xml.StartElement) (err error) {
		e, tag := &element{line: w.line}, strings.ToLower(start.Name.Local)
		if tag == "networkstructure" || tag == "nodes" || tag == "links" {
			geographic = strings.EqualFold(xmlAttribute(start, "coordinatesType"), "geographical")
			_, err = w.children(visit)
			return err
		}
		if tag != "node" && tag != "link" {
			b.graphAttribute(tag, "...")
			return w.skip(start)
		}
		switch _, err := w.gather(e, "", "additionalmodules"); {
		case err != nil:
			return err
		case tag == "link":
			return sndlibLink(b, e)
		case geographic:
			e.find("x").key, e.find("y").key = "longitude", "latitude"
		}
		return b.node(xmlAttribute(start, "id"), e)
	}
	return w.document("network", visit)
}

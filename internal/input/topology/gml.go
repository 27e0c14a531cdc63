package topology

import (
	"bufio"
	"errors"
	"fmt"
	"html"
	"io"
	"regexp"
	"strings"
	"unicode"
)

var gmlGraph = regexp.MustCompile(`(?im)^[^#\n]*\bgraph\s*\[`)

func isGML(head []string) bool { return gmlGraph.MatchString(strings.Join(head, "\n")) }

// gml parses nested lists of keys and values.
type gml struct {
	*builder
	in   *bufio.Reader
	at   int // the line being read; builder.line is that of the last token or element
	word []byte
}

// gmlToken is a bracket, or else a key or a value, or the end of the file.
type gmlToken struct {
	kind rune // '[', ']', 'w' for a word or a string, or 0 at the end
	text string
}

func readGML(b *builder) error {
	b.mark = 0 // free text could show a false one
	g := gml{builder: b, in: bufio.NewReader(b.text), at: 1}
	return g.list(0, "", nil)
}

// list reads keys and values up to the bracket that closes the list. Values go
// to owner, if there is one.
func (g *gml) list(depth int, name string, owner *element) error {
	if depth > maxDepth {
		return errTooDeep
	}
	for {
		key, err := g.token()
		switch {
		case err != nil:
			return err
		case key.kind == 0 && depth == 0, key.kind == ']' && depth > 0:
			return nil
		case key.kind == 0:
			return fmt.Errorf("the file ends inside %.40q; is it cut short?", name)
		case key.kind != 'w':
			return fmt.Errorf("found %q where a key should be", key.kind)
		}
		value, err := g.token()
		switch {
		case err != nil:
		case value.kind == '[':
			err = g.sublist(depth+1, strings.ToLower(key.text), name, owner)
		case value.kind != 'w':
			err = fmt.Errorf("the key %.40q has no value", key.text)
		case owner != nil:
			err = owner.add(key.text, value.text)
		case name == "graph":
			g.graphAttribute(key.text, value.text)
		}
		if err != nil {
			return err
		}
	}
}

func (g *gml) sublist(depth int, name, parent string, owner *element) error {
	if parent == "node" && name == "graphics" { // holds x and y
		return g.list(depth, name, owner)
	}
	if parent != "graph" || name != "node" && name != "edge" {
		if owner != nil {
			g.enter(strings.Replace(parent, "edge", "link", 1), attribute{key: name, value: "[...]"})
		}
		return g.list(depth, name, nil)
	}
	e := element{line: g.line}
	if err := g.list(depth, name, &e); err != nil {
		return err
	}
	if name == "node" {
		return g.node("", &e)
	}
	return g.edge(&e)
}

func (g *gml) token() (gmlToken, error) {
	for {
		r, _, err := g.in.ReadRune()
		if errors.Is(err, io.EOF) {
			return gmlToken{}, nil
		}
		g.line = g.at
		switch {
		case err != nil:
		case r == '\n':
			g.at++
		case unicode.IsSpace(r):
		case r == '[' || r == ']':
			return gmlToken{kind: r}, nil
		case r == '#':
			_, err = g.until(func(r rune) bool { return r == '\n' })
		case r == '"':
			return g.quoted()
		default:
			_ = g.in.UnreadRune()
			text, err := g.until(func(r rune) bool { return unicode.IsSpace(r) || r == '[' || r == ']' || r == '"' })
			return gmlToken{'w', text}, err
		}
		if err != nil {
			return gmlToken{}, err
		}
	}
}

func (g *gml) quoted() (gmlToken, error) {
	text, err := g.until(func(r rune) bool { return r == '"' })
	if err != nil {
		return gmlToken{}, err
	}
	if _, err := g.in.ReadByte(); err != nil {
		return gmlToken{}, errors.New("the quotes that open here are never closed")
	}
	g.at += strings.Count(text, "\n")
	return gmlToken{'w', html.UnescapeString(text)}, nil
}

// until reads up to, but not including, the first rune that ends the token.
func (g *gml) until(ends func(rune) bool) (string, error) {
	for g.word = g.word[:0]; len(g.word) <= maxToken; {
		r, _, err := g.in.ReadRune()
		switch {
		case errors.Is(err, io.EOF):
			return string(g.word), nil
		case err != nil:
			return "", err
		case ends(r):
			return string(g.word), g.in.UnreadRune()
		}
		g.word = append(g.word, string(r)...)
	}
	return "", fmt.Errorf("a word or string is longer than the limit of %d bytes", maxToken)
}

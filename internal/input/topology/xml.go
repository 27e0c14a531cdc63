package topology

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

// xmlStart passes over what may stand before the root element, and finds its name.
var xmlStart = regexp.MustCompile(`(?s)^\s*(?:<\?.*?\?>\s*|<!--.*?-->\s*|<![^-](?:[^>\[]|\[.*?\])*>\s*)*<(?:[\w.-]+:)?([\w.-]+)`)

// hasRoot makes a detector of XML documents with this root element.
func hasRoot(name string) func(head []string) bool {
	return func(head []string) bool {
		m := xmlStart.FindStringSubmatch(strings.Join(head, "\n"))
		return m != nil && strings.EqualFold(m[1], name)
	}
}

// xmlWalker goes through a document token by token. encoding/xml expands no
// entities that a document defines, so an entity bomb is a syntax error.
type xmlWalker struct {
	*builder
	decoder *xml.Decoder
	budget  *tokenBudget
	depth   int
}

func newXMLWalker(b *builder) *xmlWalker {
	b.mark = 0 // free text could show a false one
	w := &xmlWalker{builder: b, budget: &tokenBudget{Reader: bufio.NewReader(b.text)}}
	w.decoder = xml.NewDecoder(w.budget)
	w.decoder.Entity = xml.HTMLEntity
	w.decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	return w
}

// document calls visit with each child of the root, which must have this name.
func (w *xmlWalker) document(name string, visit func(xml.StartElement) error) error {
	_, err := w.children(func(root xml.StartElement) error {
		if !strings.EqualFold(root.Name.Local, name) {
			return fmt.Errorf("the XML starts with <%.40s>, not <%s>", root.Name.Local, name)
		}
		_, err := w.children(visit)
		return err
	})
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		return fmt.Errorf("bad XML: %.200s", syntax.Msg)
	}
	return err
}

// skip reads to the end of an element, and ignores all in it.
func (w *xmlWalker) skip(xml.StartElement) error {
	_, err := w.children(w.skip)
	return err
}

// gather reads to the end of an element, and adds the text of each element in it
// under its tag, or under its name if it is a property. What lies in one of the
// nested tags gets that tag before its key.
func (w *xmlWalker) gather(e *element, prefix string, nested ...string) (string, error) {
	return w.children(func(child xml.StartElement) error {
		key, name, inner := child.Name.Local, xmlAttribute(child, "name"), prefix
		if slices.Contains(nested, strings.ToLower(key)) {
			inner = key + " "
		} else if strings.EqualFold(key, "property") {
			key, name = name, ""
		}
		text, err := w.gather(e, inner, nested...)
		if err != nil || text+name == "" {
			return err
		}
		return e.add(prefix+key, cmp.Or(text, name))
	})
}

// tokenBudget stops the decoder, which would buffer a token of any length.
type tokenBudget struct {
	*bufio.Reader
	used int
}

func (t *tokenBudget) ReadByte() (byte, error) {
	t.used++
	if t.used > maxToken {
		return 0, fmt.Errorf("a tag or text is longer than the limit of %d bytes", maxToken)
	}
	return t.Reader.ReadByte()
}

// children reads to the end of the current element and returns its own text.
// visit must read each child to its end.
func (w *xmlWalker) children(visit func(xml.StartElement) error) (string, error) {
	w.depth++
	if w.depth > maxDepth {
		return "", errTooDeep
	}
	defer func() { w.depth-- }()
	var text []byte
	for {
		w.budget.used = 0
		token, err := w.decoder.Token()
		if errors.Is(err, io.EOF) {
			return "", nil
		}
		w.line, _ = w.decoder.InputPos()
		if err != nil {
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

func xmlAttribute(start xml.StartElement, name string) string {
	for _, a := range start.Attr {
		if strings.EqualFold(a.Name.Local, name) {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

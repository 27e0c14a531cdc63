package topology

import (
	"errors"
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strings"
)

var nedToken = regexp.MustCompile(`^(?:[\s\pZ]+|//.*|/\*(?s:.*?)\*/|("(?:\\.|[^"\\\n])*"|<-->|-->|<--|\.\.|[<>=!]=|&&|\|\||` +
	`(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d+)?|[\pL_][\pL\w]*|.))`)

type token struct {
	text string
	line int
}

// nedText is a stretch of NED whose brackets pair up.
type nedText []token

func (b *builder) nedTokens(source string) (nedText, error) {
	var text nedText
	var open []token
	for b.line = 1; source != ""; {
		m := nedToken.FindStringSubmatch(source)
		t := token{m[1], b.line}
		source, b.line = source[len(m[0]):], b.line+strings.Count(m[0], "\n")
		switch t.text {
		case "":
			continue
		case "(", "[", "{":
			open = append(open, t)
			if len(open) > maxDepth {
				return nil, errTooDeep
			}
		case ")", "]", "}":
			if len(open) == 0 || !slices.Contains([]string{"()", "[]", "{}"}, open[len(open)-1].text+t.text) {
				return nil, fmt.Errorf("this %s closes nothing", t.text)
			}
			open = open[:len(open)-1]
		}
		text = append(text, t)
	}
	if len(open) > 0 {
		b.line = open[len(open)-1].line
		return nil, errors.New("the bracket that opens here is never closed; is the file cut short?")
	}
	return text, nil
}

func (s nedText) is(i int, text string) bool { return i < len(s) && s[i].text == text }

// closing returns the partner of the bracket at i, or i if none opens there.
func (s nedText) closing(i int) int {
	for depth := 0; i < len(s); i++ {
		switch s[i].text {
		case "(", "[", "{":
			depth++
		case ")", "]", "}":
			depth--
		}
		if depth <= 0 {
			break
		}
	}
	return i
}

// cut splits at the first of these tokens that is outside all brackets.
func (s nedText) cut(texts ...string) (before, after nedText, found bool) {
	for i := 0; i < len(s); i = s.closing(i) + 1 {
		if slices.Contains(texts, s[i].text) {
			return s[:i], s[i+1:], true
		}
	}
	return s, nil, false
}

// block splits: head { body }.
func (s nedText) block() (head, body nedText) {
	head, _, found := s.cut("{")
	if !found {
		return s, nil
	}
	return head, s[len(head)+1 : s.closing(len(head))]
}

// assignment reads: [type] name [@property(...)] = value. A pattern such as
// node[*].size sets a parameter of another module, and gives no value.
func (s nedText) assignment() (name string, value nedText) {
	target, value, _ := s.cut("=")
	target, _, _ = target.cut("@")
	if _, _, pattern := target.cut("."); pattern || len(target) == 0 {
		return "", nil
	}
	return target[len(target)-1].text, value
}

var nedSections = []string{"parameters", "types", "gates", "submodules", "connections"}

// isLabel reports whether the text starts a section, as "parameters:" does.
func (s nedText) isLabel() bool {
	return slices.Contains(nedSections, s[0].text) && (s.is(1, ":") || s.is(1, "allowunconnected"))
}

// statements ends each at a semicolon, a label's colon, or a block that no arrow follows.
func (s nedText) statements() iter.Seq[nedText] {
	return func(yield func(nedText) bool) {
		for start, i := 0, 0; i < len(s); i++ {
			i = s.closing(i)
			end := i + 1
			switch {
			case s.is(i, ";"):
				end = i
			case s.is(i, ":") && s[start:].isLabel(), i+1 >= len(s):
			case !s.is(i, "}") || s.is(i+1, "<-->") || s.is(i+1, "-->") || s.is(i+1, "<--"):
				continue
			}
			if end > start && !yield(s[start:min(end, len(s))]) {
				return
			}
			start = i + 1
		}
	}
}

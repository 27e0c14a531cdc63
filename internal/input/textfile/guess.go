package textfile

import (
	"regexp"
	"strings"
)

// JSON is what Resembles calls a JSON document.
const JSON = "JSON"

var documents = []struct {
	start *regexp.Regexp
	name  string
}{
	{regexp.MustCompile(`(?i)^(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body)\b`), "a web page (was the page saved, and not the raw file?)"},
	{regexp.MustCompile(`^<(\?xml|!--|!DOCTYPE|[\w:.-]+(\s+[\w:.-]+\s*=|>\s*<))`), "XML"},
	{regexp.MustCompile(`^(\{\s*"[^"]*"\s*:|\[\s*[\[{])`), JSON},
	{regexp.MustCompile(`^\[\s*("[^"]*"|'[^']*'|-?\d+)\s*,`), "a JSON or Python list (write one item a line, as jq -r '.[]' does)"},
	{regexp.MustCompile(`(?im)^\*(vertices|edges|arcs)\b`), "Pajek's format (save it as GraphML)"},
	{regexp.MustCompile(`^%PDF-`), "a PDF"},
	{regexp.MustCompile(`^\{\\rtf`), "rich text (save it as plain text)"},
	{regexp.MustCompile(`^#(!\s*/|include\s*[<"])`), "a program"},
}

// Resembles names the kind of document that starts with these lines, if it is
// one that no table could be, or returns "".
func Resembles(head []string) string {
	const enough = 50
	text := strings.TrimSpace(strings.Join(head[:min(len(head), enough)], "\n"))
	for _, d := range documents {
		if d.start.MatchString(text) {
			return d.name
		}
	}
	return ""
}

// Matching returns how many of the values pass the test.
func Matching[T any](values []T, is func(T) bool) (n int) {
	for _, v := range values {
		if is(v) {
			n++
		}
	}
	return n
}

// Mostly reports whether more than half do, which is how readers guess a format.
func Mostly[T any](values []T, is func(T) bool) bool { return 2*Matching(values, is) > len(values) }

// Package page writes the validations' tables, to a terminal or into the generated
// parts of a manual page.
package page

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"text/tabwriter"

	"decider/internal/fault"
	"decider/internal/output/figure"
)

// Table holds rows of cells, the heading first.
type Table [][]string

// Print aligns the table for a terminal.
func (t Table) Print(out io.Writer) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, row := range t {
		fmt.Fprintln(w, strings.Join(row, "\t"))
	}
	return w.Flush()
}

// Markdown returns the table, followed by a blank line.
func (t Table) Markdown() string {
	var b strings.Builder
	for i, row := range t {
		fmt.Fprintf(&b, "| %s |\n", strings.Join(row, " | "))
		if i == 0 {
			b.WriteString(strings.Repeat("|---", len(row)) + "|\n")
		}
	}
	return b.String() + "\n"
}

// Page is a Markdown file in which each generated part lies between the comments
// "begin NAME" and "end NAME".
type Page struct{ path, text string }

// New starts an empty page, which Save puts in the place of any file there.
func New(path string) *Page { return &Page{path: path} }

// Add appends Markdown.
func (p *Page) Add(markdown string) { p.text += markdown }

// AddTables appends tables.
func (p *Page) AddTables(tables ...Table) {
	for _, t := range tables {
		p.Add(t.Markdown())
	}
}

// Open reads a page, and checks that it has these parts.
func Open(path string, parts ...string) (*Page, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fault.Inputf("%w", err)
	}
	p := &Page{path, string(text)}
	for _, part := range parts {
		if _, _, ok := p.around(part); !ok {
			begin, end := marks(part)
			return nil, fault.Inputf("%s lacks the lines %s and %s", path, begin, end)
		}
	}
	return p, nil
}

func marks(part string) (begin, end string) {
	return "<!-- begin " + part + " -->", "<!-- end " + part + " -->"
}

func (p *Page) around(part string) (before, after string, ok bool) {
	begin, end := marks(part)
	before, rest, _ := strings.Cut(p.text, begin)
	_, after, ok = strings.Cut(rest, end)
	return before + begin + "\n\n", end + after, ok
}

// Set replaces a part that Open has checked.
func (p *Page) Set(part, markdown string) {
	before, after, _ := p.around(part)
	p.text = before + markdown + after
}

// Figure saves an SVG file in img/ beside the page, and returns the Markdown that shows it.
func (p *Page) Figure(name string, f figure.Lines) (string, error) {
	scratch, err := os.MkdirTemp("", "decider-figure")
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	svg, err := figure.Save(scratch, name, f)
	if err != nil {
		return "", err
	}
	dir, file := filepath.Join(filepath.Dir(p.path), "img"), "validation-"+name+".svg"
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return "", err
	}
	return fmt.Sprintf("![%s](img/%s)\n", f.Title, file), os.WriteFile(filepath.Join(dir, file), svg, 0o644)
}

// Save replaces the file in one step, so that a full disk cannot cost its prose.
func (p *Page) Save() error {
	draft := p.path + ".new"
	if err := os.WriteFile(draft, []byte(p.text), 0o644); err != nil {
		_ = os.Remove(draft)
		return err
	}
	return os.Rename(draft, p.path)
}

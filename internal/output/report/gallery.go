package report

import (
	"cmp"
	"errors"
	"fmt"
	"html/template"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"decider/internal/output/figure"
)

// indexFile lists the figures last drawn, so that the next report removes those
// and nothing that the user has put beside them.
const indexFile = ".drawn"

var notInNames = regexp.MustCompile(`[^a-z0-9]+`)

// picture is a figure on the page.
type picture struct {
	Name, Caption string
	SVG           template.HTML
	figure        figure.Figure
}

// gallery collects the page's figures, to draw them all at once.
type gallery struct {
	pictures []*picture
	texts    map[string][]byte // LaTeX tables, by name
	taken    map[string]bool
}

func newGallery() *gallery { return &gallery{texts: map[string][]byte{}, taken: map[string]bool{}} }

// claim returns a file's name that is like the given one, and free.
func (g *gallery) claim(name string) string {
	const longest = 100
	name = notInNames.ReplaceAllString(strings.ToLower(name), "-")
	stem := cmp.Or(strings.Trim(name[:min(len(name), longest)], "-"), "figure")
	name = stem
	for n := 2; g.taken[name]; n++ {
		name = fmt.Sprintf("%s-%d", stem, n)
	}
	g.taken[name] = true
	return name
}

func (g *gallery) add(name, caption string, f figure.Figure) *picture {
	g.pictures = append(g.pictures, &picture{Name: g.claim(name), Caption: caption, figure: f})
	return g.pictures[len(g.pictures)-1]
}

// addText returns the name that a LaTeX table gets.
func (g *gallery) addText(name string, text []byte) string {
	name = g.claim(name)
	g.texts[name] = text
	return name
}

func (g *gallery) save(dir string) error {
	if err := removeDrawn(dir); err != nil {
		return err
	}
	var index strings.Builder
	for _, p := range g.pictures {
		fmt.Fprintln(&index, p.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(g.texts)) {
		fmt.Fprintln(&index, name+".tex")
	}
	if err := errors.Join(os.MkdirAll(dir, 0o777), os.WriteFile(filepath.Join(dir, indexFile), []byte(index.String()), 0o666)); err != nil {
		return err
	}
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for name, text := range g.texts {
		group.Go(func() error { return os.WriteFile(filepath.Join(dir, name+".tex"), text, 0o666) })
	}
	for _, p := range g.pictures {
		group.Go(func() error {
			svg, err := figure.Save(dir, p.Name, p.figure)
			p.SVG = template.HTML(svg) // the figure has escaped its own text
			return err
		})
	}
	return group.Wait()
}

func removeDrawn(dir string) error {
	index, err := os.ReadFile(filepath.Join(dir, indexFile))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for name := range strings.FieldsSeq(string(index)) {
		kinds := []string{".svg", ".pdf"}
		if filepath.Ext(name) == ".tex" {
			kinds = []string{""}
		}
		for _, kind := range kinds {
			if err := os.Remove(filepath.Join(dir, filepath.Base(name)+kind)); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	return nil
}

package report

import (
	"errors"
	"fmt"
	"html/template"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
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
	taken    map[string]bool
}

func (g *gallery) add(name, caption string, f figure.Figure) *picture {
	const longest = 100
	name = notInNames.ReplaceAllString(strings.ToLower(name), "-")
	stem := strings.Trim(name[:min(len(name), longest)], "-")
	name = stem
	for n := 2; g.taken[name]; n++ {
		name = fmt.Sprintf("%s-%d", stem, n)
	}
	g.taken[name] = true
	g.pictures = append(g.pictures, &picture{Name: name, Caption: caption, figure: f})
	return g.pictures[len(g.pictures)-1]
}

func (g *gallery) save(dir string) error {
	if err := removeDrawn(dir); err != nil {
		return err
	}
	var index strings.Builder
	for _, p := range g.pictures {
		fmt.Fprintln(&index, p.Name)
	}
	if err := errors.Join(os.MkdirAll(dir, 0o777), os.WriteFile(filepath.Join(dir, indexFile), []byte(index.String()), 0o666)); err != nil {
		return err
	}
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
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
		for _, kind := range []string{".svg", ".pdf"} {
			if err := os.Remove(filepath.Join(dir, filepath.Base(name)+kind)); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	return nil
}

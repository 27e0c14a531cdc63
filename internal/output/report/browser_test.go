package report

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"decider/internal/testkit/browsertest"
)

const frames = `<iframe src="50/report.html" width="1200" height="800"></iframe>
<iframe src="300/report.html" width="400" height="800"></iframe>`

const inspector = `const inspect = frames => frames.map(frame => {
	const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
	const outside = text => {
		const t = text.getBoundingClientRect(), s = text.ownerSVGElement.getBoundingClientRect();
		return t.left < s.left - 1 || t.right > s.right + 1 || t.top < s.top - 1 || t.bottom > s.bottom + 1;
	};
	return {
		Active: all("script, img, iframe, [onerror]").length,
		Overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
		Sections: all("section").filter(s => s.id == "reproduce" || s.querySelector("svg")?.clientWidth > 250).map(s => s.id),
		Cells: all("td").map(e => e.textContent),
		Texts: all("svg text").map(e => e.textContent),
		Clipped: all("svg text").filter(outside).map(e => e.textContent),
		Links: all("a").map(e => e.getAttribute("href")),
	};
});`

func TestThePageInABrowser(t *testing.T) {
	dir := t.TempDir()
	const hostile = `<img src=x onerror=alert(1)>`
	for _, nodes := range []int{50, 300} {
		records := invented(nodes, 3, []string{"lce", hostile, strings.Repeat("long ", 40)}, along("cache.size", "10MB", "50MB", "100MB")...)
		records[0].Result.Nodes[1].Name = "<script>"
		keepFigures(t, filepath.Join(dir, fmt.Sprint(nodes)), `{kind: bars, metric: hit_ratio, x: cache.size, ticks: {10MB: "`+hostile+`"}}`,
			"{kind: bars, metric: hops, at: {cache.size: 10MB}}", "{kind: table}")
		if _, err := Write(filepath.Join(dir, fmt.Sprint(nodes)), records); err != nil {
			t.Fatal(err)
		}
	}
	var pages []struct {
		Active, Overflow                       int
		Sections, Cells, Texts, Clipped, Links []string
	}
	browsertest.Inspect(t, dir, frames, inspector, &pages)
	for i, nodes := range []string{"50", "300"} {
		p := pages[i]
		if p.Active > 0 || p.Overflow > 0 || len(p.Clipped) > 0 {
			t.Errorf("%s nodes: %d active elements, %d pixels too wide, clipped labels %q", nodes, p.Active, p.Overflow, p.Clipped)
		}
		if got := strings.Join(p.Sections, " "); got != "figures summary further sweeps differences time topology reproduce" {
			t.Errorf("%s nodes: the sections drawn are %s", nodes, got)
		}
		for _, want := range []string{hostile, "<script>", "Hit ratio (%)", "Simulated time (s)", "50MB"} {
			if !slices.Contains(p.Texts, want) {
				t.Errorf("%s nodes: no figure shows %q", nodes, want)
			}
		}
		if !slices.Contains(p.Cells, hostile) {
			t.Errorf("%s nodes: no table shows %q", nodes, hostile)
		}
		for _, link := range p.Links {
			if _, err := os.Stat(filepath.Join(dir, nodes, link)); err != nil && !strings.HasPrefix(link, "#") {
				t.Errorf("%s nodes: %v", nodes, err)
			}
		}
	}
}

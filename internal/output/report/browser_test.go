package report

import (
	"context"
	"encoding/json"
	"fmt"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
)

// inspector frames the reports, whose own policy forbids scripts, and writes down
// what the browser made of each.
const inspector = `<!DOCTYPE html><meta charset="utf-8">
<iframe src="50/report.html" width="1200" height="800"></iframe>
<iframe src="300/report.html" width="400" height="800"></iframe>
<pre id="seen"></pre>
<script>
onload = () => seen.textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(frame => {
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
}));
</script>`

func chromium(t *testing.T) string {
	t.Helper()
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Skip("no Chromium on the PATH")
	return ""
}

func TestThePageInABrowser(t *testing.T) {
	browser, dir := chromium(t), t.TempDir()
	const hostile = `<img src=x onerror=alert(1)>`
	for _, nodes := range []int{50, 300} {
		records := invented(nodes, 3, []string{"lce", hostile, strings.Repeat("long ", 40)}, along("cache.size", "10MB", "50MB", "100MB")...)
		records[0].Result.Nodes[1].Name = "<script>"
		if _, err := Write(filepath.Join(dir, fmt.Sprint(nodes)), records); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.WriteFile(filepath.Join(dir, "inspector.html"), []byte(inspector), 0o600); err != nil {
		t.Fatal(err)
	}
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND",
		"--user-data-dir=" + t.TempDir(), "--allow-file-access-from-files", "--dump-dom",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium does not start as root without it
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	dom, err := exec.CommandContext(ctx, browser, append(args, "file://"+filepath.Join(dir, "inspector.html"))...).Output()
	match := regexp.MustCompile(`(?s)<pre id="seen">(.+?)</pre>`).FindSubmatch(dom)
	if err != nil || match == nil {
		t.Fatalf("%v\n%s", err, dom)
	}
	var pages []struct {
		Active, Overflow                       int
		Sections, Cells, Texts, Clipped, Links []string
	}
	if err := json.Unmarshal([]byte(html.UnescapeString(string(match[1]))), &pages); err != nil || len(pages) != 2 {
		t.Fatalf("%v\n%s", err, match[1])
	}
	for i, nodes := range []string{"50", "300"} {
		p := pages[i]
		if p.Active > 0 || p.Overflow > 0 || len(p.Clipped) > 0 {
			t.Errorf("%s nodes: %d active elements, %d pixels too wide, clipped labels %q", nodes, p.Active, p.Overflow, p.Clipped)
		}
		if got := strings.Join(p.Sections, " "); got != "summary sweeps differences time topology reproduce" {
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

// Package browsertest opens pages in Chromium, for tests.
package browsertest

import (
	"context"
	"encoding/json"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
	"time"
)

// Inspect opens a page in dir that frames the pages under test, whose own policy
// forbids other scripts. Once they have loaded, it calls the script's function
// inspect(frames), and decodes what that returns into seen. It skips the test where
// there is no Chromium.
func Inspect(t *testing.T, dir, frames, script string, seen any) {
	t.Helper()
	browser, page := find(t), filepath.Join(dir, "inspector.html")
	source := `<!DOCTYPE html><meta charset="utf-8">` + frames + `<pre id="seen"></pre><script>` + script + `
onload = () => {
	try { seen.textContent = JSON.stringify(inspect([...document.querySelectorAll("iframe")])); }
	catch (e) { seen.textContent = e.stack; }
};</script>`
	if err := os.WriteFile(page, []byte(source), 0o600); err != nil {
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
	ctx, cancel := context.WithTimeout(t.Context(), 4*time.Minute)
	defer cancel()
	dom, err := exec.CommandContext(ctx, browser, append(args, "file://"+page)...).Output()
	match := regexp.MustCompile(`(?s)<pre id="seen">(.+?)</pre>`).FindSubmatch(dom)
	if err != nil || match == nil {
		t.Fatalf("%v\n%s", err, dom)
	}
	if text := html.UnescapeString(string(match[1])); json.Unmarshal([]byte(text), seen) != nil {
		t.Fatalf("the inspector says: %s", text)
	}
}

func find(t *testing.T) string {
	t.Helper()
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Skip("no Chromium on the PATH")
	return ""
}

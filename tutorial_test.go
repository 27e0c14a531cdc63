package decider

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	codeBlock = regexp.MustCompile("(?ms)^```(sh|go|yaml)\n(.*?)^```$")
	fileName  = regexp.MustCompile(`^(?://|#) (\S+)\n`)
)

// tutorialScript runs the page's commands, and saves each other block under the
// name in its first line.
func tutorialScript(t *testing.T) string {
	page, err := os.ReadFile("docs/tutorial.md")
	if err != nil {
		t.Fatal(err)
	}
	var script strings.Builder
	for _, block := range codeBlock.FindAllStringSubmatch(string(page), -1) {
		switch name := fileName.FindStringSubmatch(block[2]); {
		case block[1] == "sh":
			script.WriteString(block[2])
		case name == nil:
			t.Fatalf("this block does not begin with its file's name:\n%s", block[2])
		default:
			fmt.Fprintf(&script, "cat > %s <<'END'\n%sEND\n", name[1], block[2])
		}
	}
	return script.String()
}

func TestTutorial(t *testing.T) {
	if testing.Short() {
		t.Skip("it compiles a copy of the whole tool")
	}
	// The user's home is replaced, and Go's caches and settings are kept. With the
	// proxy off, the new module has to be complete as it is written.
	home := t.TempDir()
	script := `for v in GOCACHE GOMODCACHE GOPATH GOENV; do export "$v=$(go env $v)"; done
export XDG_CONFIG_HOME="${XDG_CONFIG_HOME:-$HOME/.config}" HOME="$1" GOPROXY=off GOWORK=off
` + tutorialScript(t) + `
go run . new second --out ~/second
diff -r third_party ~/second/third_party
diff go.sum ~/second/go.sum
test -z "$(gofmt -l ./*.go ~/second/*.go)"
`
	out, err := exec.CommandContext(t.Context(), "bash", "-euxc", script, "tutorial", home).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	svg, err := os.ReadFile(filepath.Join(home, "patient", "results", "experiment", "figures", "sweep-cache-size-hit-percent.svg"))
	for _, label := range []string{"patient", "eager", "lce", "probcache"} {
		if !strings.Contains(string(svg), ">"+label+"<") {
			t.Errorf("the plot has no curve for %s (%v)", label, err)
		}
	}
}

package decider

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// layers lists the module's folders from the bottom up. A package may import those of
// its own line and of the lines before it.
var layers = []string{
	"ns3-scenarios internal/fault internal/fifo internal/idmap internal/memory internal/pool internal/model internal/metrics",
	"internal/engine internal/core internal/onnx internal/agent",
	"bridge decisions",
	"strategies",
	"internal/input internal/twin internal/world strategytest",
	"internal/output",
	"internal/session",
	"internal/sweep",
	"validation",
	"internal/cli",
	". cmd examples internal/acceptance internal/testkit",
}

// folderOf returns the top folder of a package, or the one under internal.
func folderOf(pkg string) string {
	parts := strings.Split(pkg+"/.", "/")[1:]
	if parts[0] == "internal" {
		return "internal/" + parts[1]
	}
	return parts[0]
}

func layerOf(pkg string) int {
	return slices.IndexFunc(layers, func(layer string) bool { return slices.Contains(strings.Fields(layer), folderOf(pkg)) })
}

func TestImportsPointOneWay(t *testing.T) {
	listing, err := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	checked := 0
	for line := range strings.Lines(string(listing)) {
		packages := strings.Fields(line)
		from := layerOf(packages[0])
		if from < 0 {
			t.Errorf("%s needs a place in layers", packages[0])
			continue
		}
		for _, imported := range packages[1:] {
			if imported != "decider" && !strings.HasPrefix(imported, "decider/") {
				continue
			}
			checked++
			// The free list is a plain container, and no way into the core.
			public := slices.Contains([]string{"decisions", "strategies", "internal/pool"}, folderOf(imported))
			switch {
			case layerOf(imported) > from:
				t.Errorf("%s imports %s, which stands above it", packages[0], imported)
			case folderOf(packages[0]) == "strategies" && !public:
				t.Errorf("%s imports %s, but a built-in strategy may use only what a user's can", packages[0], imported)
			}
		}
	}
	if checked < len(layers) {
		t.Errorf("only %d imports were listed", checked)
	}
}

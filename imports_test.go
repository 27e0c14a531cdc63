package decider

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// layers lists the module's folders from the bottom up. A package belongs to the
// longest folder that holds it, and may import that folder and those before it.
var layers = []string{
	"ns3-scenarios", "internal/fault", "internal/idmap", "internal/model", "internal/metrics",
	"internal/engine", "internal/engine/child", "internal/engine/toolchain", "internal/engine/goengine", "bridge",
	"decisions", "strategies", "internal/input", "internal/world", "strategytest", "strategies/internal/expect",
	"internal/output", "internal/engine/session", "internal/engine/enginetest", "internal/sweep",
	"validation", "internal/cli", "internal/acceptance", ".", "cmd", "examples", "examples",
}

func layerOf(pkg string) (layer int) {
	folder := strings.TrimPrefix(pkg+"/.", "decider/")
	for !slices.Contains(layers, folder) {
		end := strings.LastIndex(folder, "/")
		if end < 0 {
			return -1
		}
		folder = folder[:end]
	}
	return slices.Index(layers, folder)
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
			switch to := layerOf(imported); {
			case to > from:
				t.Errorf("%s imports %s, which stands above it", packages[0], imported)
			case layers[from] == "strategies" && to >= 0 && to < from && layers[to] != "decisions":
				t.Errorf("%s imports %s, but a built-in strategy may use only what a user's can", packages[0], imported)
			}
		}
	}
	if checked < len(layers) {
		t.Errorf("only %d imports were listed", checked)
	}
}

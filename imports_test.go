package decider

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// layers lists the module's folders from the bottom up, those under internal by their
// last name. A package may import only those of its own folder, and of the folders before it.
var layers = strings.Fields(`
	ns3-scenarios fault fifo idmap memory pool onnx model metrics engine core agent
	bridge decisions strategies input twin world strategytest output session sweep
	validation cli . cmd examples acceptance testkit`)

// folderOf returns the top folder of a package, or the one under internal.
func folderOf(pkg string) string {
	return strings.Split(strings.Replace(pkg, "decider/internal/", "decider/", 1)+"/.", "/")[1]
}

func layerOf(pkg string) int { return slices.Index(layers, folderOf(pkg)) }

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
			public := slices.Contains([]string{"decisions", "strategies", "pool"}, folderOf(imported))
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

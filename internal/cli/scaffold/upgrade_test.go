package scaffold

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"decider/internal/fault"
	"decider/internal/testkit/testfile"
)

// release is a small module in Decider's place.
func release(goVersion, file string) fstest.MapFS {
	return fstest.MapFS{
		"go.mod": {Data: []byte("module decider\n\ngo " + goVersion + "\n")},
		"go.sum": {},
		file:     {Data: []byte("package decider\n\nconst From = \"" + file + "\"\n")},
	}
}

// enterModule makes a module from an earlier release, with a program of the user's.
func enterModule(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := Write(".", "mine", release("1.21", "earlier.go")); err != nil {
		t.Fatal(err)
	}
	for _, file := range []string{"strategy.go", "strategy_test.go"} {
		testfile.Write(t, file, "package main\n")
	}
	testfile.Write(t, "main.go", "package main\n\nimport \"decider\"\n\nfunc main() { print(decider.From) }\n")
}

func upgrade(t *testing.T) (said string, kept []string, err error) {
	var out strings.Builder
	err = Upgrade(t.Context(), ".", release("1.22", "later.go"), &out)
	kept, _ = filepath.Glob(CopyDir + "-*")
	return out.String(), kept, err
}

func TestAnUpgradedModuleBuildsOnTheLaterRelease(t *testing.T) {
	enterModule(t)
	if _, kept, err := upgrade(t); err != nil || len(kept) > 0 {
		t.Fatalf("%v, and %v is left", err, kept)
	}
	if out, err := exec.CommandContext(t.Context(), "go", "run", ".").CombinedOutput(); string(out) != "later.go" {
		t.Errorf("%v: %s", err, out)
	}
	if said, _, err := upgrade(t); err != nil || !strings.Contains(said, "already") {
		t.Errorf("a second time: %v, %s", err, said)
	}
}

func TestUpgradingLosesNoEdit(t *testing.T) {
	// An empty stamp stands for release 0.1, where edits cannot be told.
	for file, text := range map[string]string{"earlier.go": "// mine", "mine_test.go": "// mine", stampFile: ""} {
		enterModule(t)
		testfile.Write(t, filepath.Join(CopyDir, file), text)
		said, kept, err := upgrade(t)
		if err != nil || len(kept) != 1 || !strings.Contains(said, kept[0]) {
			t.Fatalf("%s: %v, kept %v, said %q", file, err, kept, said)
		}
		if got, err := os.ReadFile(filepath.Join(kept[0], file)); err != nil || string(got) != text {
			t.Errorf("%s is now %q, %v", file, got, err)
		}
	}
}

func TestUpgradeRefusesALaterCopyAndOtherFolders(t *testing.T) {
	enterModule(t)
	testfile.Write(t, filepath.Join(CopyDir, stampFile), "10.0.0 0\n")
	if _, _, err := upgrade(t); !fault.IsInput(err) || !strings.Contains(err.Error(), "10.0.0, which is later") {
		t.Errorf("a later copy: %v", err)
	}
	t.Chdir(t.TempDir())
	if _, _, err := upgrade(t); !fault.IsInput(err) {
		t.Errorf("an empty folder: %v", err)
	}
}

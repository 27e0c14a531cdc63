package decider

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"decider/internal/cli"
	"decider/internal/cli/scaffold"
	"decider/internal/testkit/testfile"
)

func execute(t *testing.T, args ...string) (output string, code int) {
	var out bytes.Buffer
	code = cli.Execute(t.Context(), args, &out, &out, source)
	return out.String(), code
}

func TestNewHandsOutAllThatTheToolIsBuiltFrom(t *testing.T) {
	dir := t.TempDir()
	if out, code := execute(t, "new", "mine", "--out", dir); code != 0 {
		t.Fatal(out)
	}
	listing, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "-json=ImportPath,GoFiles,EmbedFiles", "./cmd/decider", "./strategytest").Output()
	if err != nil {
		t.Fatal(err)
	}
	compared := 0
	for packages := json.NewDecoder(bytes.NewReader(listing)); packages.More(); {
		var p struct {
			ImportPath          string
			GoFiles, EmbedFiles []string
		}
		if err := packages.Decode(&p); err != nil {
			t.Fatal(err)
		}
		folder, ours := strings.CutPrefix(p.ImportPath+"/", "decider/")
		if folder == "" {
			p.EmbedFiles = []string{"go.mod", "go.sum"}
		}
		for _, file := range slices.Concat(p.GoFiles, p.EmbedFiles) {
			if !ours {
				break
			}
			compared++
			if _, err := os.Stat(filepath.Join(dir, scaffold.CopyDir, folder, file)); err != nil {
				t.Errorf("the copy lacks %s: embed it in source.go, and keep it out of testdata", path.Join(folder, file))
			}
		}
	}
	if tests, _ := filepath.Glob(filepath.Join(dir, scaffold.CopyDir, "*", "*_test.go")); compared < 100 || len(tests) > 0 {
		t.Errorf("compared %d files; the copy holds the tests %v", compared, tests)
	}
}

func TestNewRefusesBadNamesAndKeepsFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	testfile.Write(t, "notes", "mine")
	for want, args := range map[string][]string{
		`"My Cache" is no name`:       {"My Cache"},
		`"../up" is no name`:          {"../up"},
		`a strategy "lce" already`:    {"lce"},
		". is not empty":              {"mine", "--out", "."},
		"open notes: not a directory": {"notes"},
	} {
		if out, code := execute(t, append([]string{"new"}, args...)...); code != 2 || !strings.Contains(out, want) {
			t.Errorf("new %q: want exit code 2 and %q, got %d and %q", args, want, code, out)
		}
	}
	if entries, _ := os.ReadDir("."); len(entries) != 1 {
		t.Errorf("the folder now holds %v", entries)
	}
}

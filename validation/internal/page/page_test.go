package page

import (
	"os"
	"path/filepath"
	"testing"

	"decider/internal/fault"
	"decider/internal/testkit/testfile"
)

func TestOnlyTheGeneratedPartIsRewritten(t *testing.T) {
	path := filepath.Join(t.TempDir(), "page.md")
	testfile.Write(t, path, "above\n<!-- begin a -->\nold\n<!-- end a -->\nbelow\n<!-- begin b -->\n")
	if _, err := Open(path, "a", "b"); !fault.IsInput(err) {
		t.Errorf("a part without an end gave %v", err)
	}
	p, err := Open(path, "a")
	if err != nil {
		t.Fatal(err)
	}
	p.Set("a", Table{{"x", "y"}, {"1", "2"}}.Markdown())
	if err := p.Save(); err != nil {
		t.Fatal(err)
	}
	want := "above\n<!-- begin a -->\n\n| x | y |\n|---|---|\n| 1 | 2 |\n\n<!-- end a -->\nbelow\n<!-- begin b -->\n"
	if got, _ := os.ReadFile(path); string(got) != want {
		t.Errorf("got %q", got)
	}
}

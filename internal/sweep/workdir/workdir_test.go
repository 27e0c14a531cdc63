package workdir

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// try runs a script in a staged copy of home/work. Paths in the outcome start from home.
func try(t *testing.T, script string, inputs ...string) (home, outcome string) {
	t.Helper()
	home = t.TempDir()
	do := func(dir, script string) {
		cmd := exec.CommandContext(t.Context(), "sh", "-ec", script)
		cmd.Dir = dir
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", script, err, out)
		}
	}
	do(home, fmt.Sprintf(`mkdir -p work/a/b work/old work/many scratch side; cd work
for f in topo trace a/b/deep old/run ../near ../side/far; do echo $f >$f; done
ln -s ../side out; ln -s . loop; dd if=/dev/null of=big bs=1 seek=%d
cd many; seq %d | xargs touch`, maxBytes+1, maxEntries))
	source := Source{Dir: filepath.Join(home, "work"), Omit: func(dir string) bool { return filepath.Base(dir) == "old" }}
	for _, input := range inputs {
		source.Inputs = append(source.Inputs, filepath.Join(source.Dir, input))
	}
	d, err := Stage(t.TempDir(), source)
	if err != nil {
		t.Fatal(err)
	}
	if !d.seesReads {
		t.Skip("this file system keeps no access times")
	}
	do(d.Path, script)
	kept := t.TempDir()
	if err := d.Collect(kept); err != nil {
		t.Fatal(err)
	}
	var wrote []string
	_ = fs.WalkDir(os.DirFS(kept), ".", func(path string, _ fs.DirEntry, _ error) error {
		if text, err := os.ReadFile(filepath.Join(kept, path)); err == nil {
			wrote = append(wrote, path+"="+strings.Join(strings.Fields(string(text)), "+"))
		}
		return nil
	})
	use, err := d.Use(nil)
	outcome = fmt.Sprint("read ", slices.Sorted(maps.Keys(use.Read)), " wrote ", wrote, " ", use.Warnings, " ", err)
	return home, strings.ReplaceAll(outcome, home+"/", "")
}

func TestWhatIsWrittenIsKeptAndWhatIsReadIsNoted(t *testing.T) {
	home, got := try(t, `cat topo a/b/deep ../near; echo 1 >>trace; echo 2 >big; echo 3 >out/far; mkdir new; echo 4 >new/x; echo 5 >../up; test ! -e old/run`)
	if want := "read [near work/a/b/deep work/topo] wrote [_up/up=5 big=2 new/x=4 out/far=3 trace=trace+1] [] <nil>"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	for name, size := range map[string]int64{"work/trace": 6, "work/big": maxBytes + 1, "side/far": 12} {
		if info, err := os.Stat(filepath.Join(home, name)); err != nil || info.Size() != size {
			t.Errorf("the user's %s has changed (%v)", name, err)
		}
	}
}

func TestWhatCannotBeKeptApartIsNamed(t *testing.T) {
	for script, c := range map[string]struct{ want, input string }{
		"head -c1 big || test ! -e big": {"wants work/big, which is too large", "big"},
		"cat many/7":                    {"uses work/many, which all runs share", "many/7"},
		"cat ../side/far":               {"uses side, which all runs share", "../side"},
	} {
		if _, got := try(t, script); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s", script, got)
		}
		first, _, _ := strings.Cut(script, " || ")
		if _, got := try(t, first, c.input); got != "read [] wrote [] [] <nil>" {
			t.Errorf("%s, with %s listed: got %s", script, c.input, got)
		}
	}
}

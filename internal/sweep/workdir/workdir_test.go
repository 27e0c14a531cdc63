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

// try runs a script in a staged copy of home/work, until it misses nothing. Paths in the outcome start from home.
func try(t *testing.T, seesReads bool, script string, inputs ...string) string {
	t.Helper()
	if !showsReads(t.TempDir()) {
		t.Skip("this file system keeps no access times")
	}
	home := t.TempDir()
	do := func(dir, script string) error {
		cmd := exec.CommandContext(t.Context(), "sh", "-ec", script)
		cmd.Dir = dir
		return cmd.Run()
	}
	err := do(home, fmt.Sprintf(`mkdir -p work/.hidden side/deep work/a/b work/old work/many aside side; cd work
for f in topo trace a/b/deep old/run ../near ../side/far ../side/deep/er ../aside/x .hidden/x; do echo $f >$f; done
ln -s ../side out; ln -s . loop; for f in big ../huge; do dd if=/dev/null of=$f bs=1 seek=%d; done
cd many; seq %d | xargs touch`, maxBytes+1, maxEntries))
	if err != nil {
		t.Fatal(err)
	}
	before := contents(home)
	source := Source{Dir: filepath.Join(home, "work"), Omit: func(dir string) bool { return filepath.Base(dir) == "old" }}
	for _, input := range inputs {
		source.Inputs = append(source.Inputs, filepath.Join(source.Dir, input))
	}
	var d *Dir
	for again := true; again; {
		if d, err = stage(t.TempDir(), source, seesReads); err != nil {
			t.Fatal(err)
		}
		defer d.Close()
		err = do(d.Path, script)
		source.Needed, again = append(source.Needed, d.Missed()...), d.Missed() != nil
	}
	if err != nil {
		t.Fatalf("%s: %v", script, err)
	}
	use, failure := d.Use()
	kept := t.TempDir()
	if err := d.Collect(kept); err != nil {
		t.Fatal(err)
	}
	if after := contents(home); !slices.Equal(before, after) {
		t.Errorf("%s has changed the user's files", script)
	}
	outcome := fmt.Sprint("read ", slices.Sorted(maps.Keys(use.Read)), " listed ", slices.Sorted(maps.Keys(use.Listed)),
		" wrote ", contents(kept), " ", use.Warnings, " ", failure)
	return strings.ReplaceAll(outcome, home+"/", "")
}

// contents gives the text of each small file, and the size of the others.
func contents(dir string) (files []string) {
	_ = fs.WalkDir(os.DirFS(dir), ".", func(path string, item fs.DirEntry, _ error) error {
		if info, _ := item.Info(); info.Size() > maxBytes {
			files = append(files, fmt.Sprint(path, "=", info.Size()))
		} else if text, err := os.ReadFile(filepath.Join(dir, path)); err == nil {
			files = append(files, path+"="+strings.Join(strings.Fields(string(text)), "+"))
		}
		return nil
	})
	return files
}

func TestWhatIsWrittenIsKeptAndWhatIsReadIsNoted(t *testing.T) {
	for _, c := range []struct{ script, input, want string }{
		{
			`cat topo a/b/deep ../near; echo 1 >>trace; echo 2 >big; echo 3 >out/far; mkdir new; echo 4 >new/x; echo 5 >../up; test ! -e old/run`, "",
			"read [near work/a/b/deep work/topo] listed [] wrote [_up/up=5 big=2 new/x=4 out/far=3 trace=trace+1]",
		},
		{
			`echo 1 >../near; echo 2 >>../side/deep/er; echo 3 >many/7; echo 4 >.hidden/x; echo 5 >loop/trace`, "",
			"read [] listed [] wrote [.hidden/x=4 _up/near=1 many/7=3 out/deep/er=../side/deep/er+2 trace=5]",
		},
		{`cat trace ../near; echo 1 | tee -a trace ../near; cat topo; rm topo`, "", "read [near work/topo work/trace] listed [] wrote [_up/near=../near+1 trace=trace+1]"},
		{`cat a/b/* many/7`, "", "read [work/a/b/deep work/many/7] listed [work/a/b] wrote []"},
		{`cat a/b/*; echo 1 >>a/b/deep`, "a", "read [] listed [] wrote [a/b/deep=a/b/deep+1]"},
		{`cat ../aside/x; echo 1 >../aside/y`, "../aside", "read [] listed [] wrote [_up/aside/y=1]"},
		{`head -c1 big`, "big", "read [] listed [] wrote []"},
	} {
		if got := try(t, true, c.script, strings.Fields(c.input)...); got != c.want+" [] <nil>" {
			t.Errorf("%s:\ngot  %s\nwant %s", c.script, got, c.want)
		}
	}
}

func TestALargeInputIsCopiedOnceItIsMissed(t *testing.T) {
	if got := try(t, true, "head -c1 ../huge"); !strings.HasPrefix(got, "read [huge] listed [] wrote [] [huge is large, and is copied") {
		t.Errorf("got %s", got)
	}
}

func TestWithoutAccessTimesWhatLiesBeyondTheCopyIsStillFound(t *testing.T) {
	got := try(t, false, "cat ../near ../aside/x .hidden/x many/7; echo 1 >>../near; echo 2 >big")
	for _, want := range []string{"read [aside/x near work/.hidden/x ", " work/many/7 ", "wrote [_up/near=../near+1 big=2]", "does not show which files"} {
		if !strings.Contains(got, want) || strings.Contains(got, "work/topo") {
			t.Fatalf("got %.300s, which lacks %q or has more", got, want)
		}
	}
}

package results

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"pgregory.net/rapid"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/testkit/testfile"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// opened returns a folder, and what it has told the user.
func opened(t *testing.T, dir string) (*Folder, *strings.Builder) {
	var said strings.Builder
	f := must(Open(t.Context(), dir, func(message string) { said.WriteString(message) }))
	t.Cleanup(f.Close)
	return f, &said
}

func withHits(hits int64) Record {
	return Record{Result: metrics.Result{Summary: metrics.Summary{Hits: hits}, Nodes: []metrics.NodeStats{{Name: "r0"}}}}
}

func TestStoredRunsAreReusedAndKeepTheirDetailsOnDisk(t *testing.T) {
	f, said := opened(t, t.TempDir())
	a, b := Entry{"a", "1"}, Entry{"b", "1"}
	must(f.Begin([]Entry{a}, Needs{}, nil))
	must(f.Save(a, withHits(7)))
	stored := must(f.Begin([]Entry{b, a}, Needs{}, nil))
	if stored[0] != nil || stored[1].Result.Summary.Hits != 7 || stored[1].Order != 1 || stored[1].Result.Nodes != nil {
		t.Fatalf("got %+v, %+v", stored[0], stored[1])
	}
	if whole := must(stored[1].Detailed()); whole.Result.Nodes[0].Name != "r0" || whole.Order != 1 {
		t.Errorf("got %+v", whole)
	}
	if records := must(f.Records()); len(records) != 1 || !strings.Contains(said.String(), "Only 1 of the experiment's 2 runs") {
		t.Errorf("got %d records, and was told %q", len(records), said)
	}
	if must(f.Begin([]Entry{a}, Needs{Log: true}, nil))[0] != nil {
		t.Error("a run without its log was reused")
	}
	must(f.Begin([]Entry{b}, Needs{}, nil))
	must(f.Save(b, withHits(8)))
	if records := must(f.Records()); len(records) != 1 || records[0].Result.Summary.Hits != 8 {
		t.Errorf("the folder shows more than its last experiment: %+v", records)
	}
}

func TestStaleRunsMoveAside(t *testing.T) {
	f, said := opened(t, t.TempDir())
	for i, fingerprint := range []string{"first", "second", "third"} {
		e := Entry{"a", fingerprint}
		if must(f.Begin([]Entry{e}, Needs{}, nil))[0] != nil {
			t.Fatal("a stale run was reused")
		}
		if err := must(f.NewOutputs(e.Name, true)).Commit(); err != nil {
			t.Fatal(err)
		}
		must(f.Save(e, withHits(int64(i))))
	}
	for i, number := range []string{"1", "2"} {
		dir := filepath.Join(f.Dir, "stale", number)
		aside, _ := opened(t, dir)
		if hits := must(aside.Records())[0].Result.Summary.Hits; hits != int64(i) || !exists(filepath.Join(dir, logFile("a"))) || !strings.Contains(said.String(), dir) {
			t.Errorf("%s has %d hits or no log, and the user was told %q", dir, hits, said)
		}
	}
}

func TestADamagedRunIsKeptButNotUsed(t *testing.T) {
	f, _ := opened(t, t.TempDir())
	e := Entry{"a", "1"}
	must(f.Begin([]Entry{e}, Needs{}, nil))
	must(f.Save(e, withHits(1)))
	testfile.Write(t, filepath.Join(f.Dir, recordFile("a")), `{"format":1,"fingerprint":"1","res`)
	if _, err := f.Records(); !fault.IsInput(err) || !strings.Contains(err.Error(), "a.json is damaged") {
		t.Errorf("got %v", err)
	}
	if must(f.Begin([]Entry{e}, Needs{}, nil))[0] != nil || !exists(filepath.Join(f.Dir, "stale", "1", recordFile("a"))) {
		t.Error("the damaged run was reused or lost")
	}
}

func TestForeignFilesAreRefused(t *testing.T) {
	for content, want := range map[string]string{
		`{"runs":"of a new shape","format":2}`:     "format version 2",
		`{"name":"some web app"}`:                  "not Decider's",
		`{"format":1,"runs":[{"name":"../../x"}]}`: "no run's name",
	} {
		dir := t.TempDir()
		testfile.Write(t, filepath.Join(dir, manifestFile), content)
		if _, err := Open(t.Context(), dir, nil); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", content, err, want)
		}
	}
	f, _ := opened(t, t.TempDir())
	must(f.Save(Entry{"a", "1"}, Record{}))
	testfile.Write(t, filepath.Join(f.Dir, recordFile("a")), `{"format":2}`)
	if _, err := f.Begin([]Entry{{"a", "1"}}, Needs{}, nil); err == nil || !strings.Contains(err.Error(), "format version 2") {
		t.Errorf("got %v", err)
	}
}

func TestASecondCommandWaits(t *testing.T) {
	first, _ := opened(t, t.TempDir())
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := Open(ctx, first.Dir, func(string) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Fatalf("a held folder gave %v", err)
	}
	var said string
	must(Open(t.Context(), first.Dir, func(message string) { said = message; first.Close() })).Close()
	if !strings.Contains(said, "waiting") {
		t.Errorf("the user was told %q", said)
	}
}

func TestAFullDiskLeavesTheOldFile(t *testing.T) {
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	if err != nil {
		t.Skip("no /dev/full to write to")
	}
	defer func() { _ = full.Close() }()
	dir := t.TempDir()
	testfile.Write(t, filepath.Join(dir, "file"), "old")
	draft := must(NewDraft(dir, "file"))
	draft.Reset(full)
	must(draft.WriteString("new"))
	err = draft.Commit()
	draft.Discard()
	if !errors.Is(err, syscall.ENOSPC) || string(must(os.ReadFile(filepath.Join(dir, "file")))) != "old" || len(must(os.ReadDir(filepath.Join(dir, draftsDir)))) > 0 {
		t.Errorf("got %v, or the file changed, or a draft is left", err)
	}
}

func TestStoreKeepsEveryResult(t *testing.T) {
	f, said := opened(t, t.TempDir())
	records := []Record{withHits(1), withHits(2)}
	stored := must(f.Store(records[:1]))
	must(f.Store(append(stored, records[1])))
	if got := must(f.Records()); len(got) != 2 || got[1].Result.Summary.Hits != 2 || said.Len() > 0 {
		t.Errorf("got %+v, and was told %q", got, said)
	}
	must(f.Store(records[1:]))
	if !exists(filepath.Join(f.Dir, "stale", "1", recordFile(Name(records[0].Run)))) {
		t.Error("an earlier result was overwritten")
	}
}

func TestNamesAreSafeAndDistinct(t *testing.T) {
	if got := Name(experiment.Run{Engine: "go", Strategy: experiment.Strategy{Label: "s3-fifo"}, Seed: 4}); got != "s3-fifo-go-seed4" {
		t.Errorf("got %s", got)
	}
	label := rapid.OneOf(rapid.String(), rapid.StringMatching(`[aA./ -]{0,3}`), rapid.StringMatching(`a{300}[ab]`))
	rapid.Check(t, func(t *rapid.T) {
		draw := func() experiment.Run {
			run := experiment.Run{Engine: "go", Strategy: experiment.Strategy{Label: label.Draw(t, "label")}}
			if rapid.Bool().Draw(t, "swept") {
				run.Swept = map[string]any{"k": rapid.IntRange(999_999, 1_000_000).Draw(t, "value")}
			}
			return run
		}
		a, b := draw(), draw()
		var stored experiment.Run
		if err := json.Unmarshal(must(json.Marshal(a)), &stored); err != nil {
			t.Fatal(err)
		}
		if name := Name(a); !validName.MatchString(name) || len(name) > 100 || name != Name(stored) || (name == Name(b)) != (hashOf(a) == hashOf(b)) {
			t.Fatalf("%q beside %q, and %q once stored", name, Name(b), Name(stored))
		}
	})
}

func TestFingerprint(t *testing.T) {
	file := filepath.Join(t.TempDir(), "edges.txt")
	testfile.Write(t, file, "a b")
	run := experiment.Run{Seed: 1, Settings: map[string]any{"topology": map[string]any{"file": file}}}
	var hashes Fingerprinter
	first := must(hashes.Of(run, "v1"))
	other := run
	other.Seed = 2
	if first != must(new(Fingerprinter).Of(run, "v1")) || first == must(hashes.Of(run, "v2")) || first == must(hashes.Of(other, "v1")) {
		t.Error("the fingerprint does not follow the run and the engine")
	}
	testfile.Write(t, file, "a b\nb c")
	if first == must(new(Fingerprinter).Of(run, "v1")) {
		t.Error("the fingerprint does not follow the input")
	}
	if _, err := hashes.Of(run, "v1"); err == nil || !strings.Contains(err.Error(), "edges.txt changed") {
		t.Errorf("a change in mid-sweep gave %v", err)
	}
}

// Every later release must open testdata/v1, so it is never written anew.
func TestAFolderOfVersion1Opens(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/v1")); err != nil {
		t.Fatal(err)
	}
	f, _ := opened(t, dir)
	records := must(f.Records())
	r := must(records[0].Detailed())
	if len(records) != 2 || r.Run.Strategy.Label != "lce" || r.Result.Summary.Hits != 65 ||
		r.Result.Nodes[2].Hits != 65 || r.Result.Links[0].Bytes != 40848 || r.Result.Series[1].HitRatio != 0.75 {
		t.Errorf("got %d records, from %+v", len(records), r)
	}
}

func TestAFileSystemWithoutLocksIsToldFromAFailure(t *testing.T) {
	for errno, want := range map[syscall.Errno]bool{524: true, syscall.ENOLCK: true, syscall.ENOSYS: true, syscall.EACCES: false} {
		if hasNoLocks(&os.PathError{Op: "flock", Err: errno}) != want {
			t.Errorf("errno %d: want %v", errno, want)
		}
	}
}

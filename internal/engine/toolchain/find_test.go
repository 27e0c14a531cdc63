package toolchain

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"decider/internal/fault"
)

// folderWith holds empty files, which is all that finding looks at.
func folderWith(t *testing.T, files ...string) string {
	dir := t.TempDir()
	for _, file := range files {
		write(t, filepath.Join(dir, file), "")
	}
	return dir
}

func TestFindsEachLayout(t *testing.T) {
	for want, others := range map[string][]string{
		"build/lib/libns3.35-ndnSIM-optimized.so":  {"build/lib/libns3.35-ndnSIM-debug.so"},
		"ns-3/build/lib/libns3.35-ndnSIM-debug.so": {"ns-3/build/lib/libns3.35-ndnSIM-test-debug.so"},
		"lib/libns3.35-ndnSIM.so":                  {"lib/libns3-dev-ndnSIM-optimized.so"},
	} {
		dir := folderWith(t, append(others, want)...)
		t.Setenv("DECIDER_NDNSIM", dir)
		if found, err := Find(NdnSIM, ""); err != nil || found.Library != filepath.Join(dir, want) {
			t.Errorf("found %+v, %v; want %s", found, err, want)
		}
	}
}

func TestSaysWhatIsWrong(t *testing.T) {
	if _, err := Find(NdnSIM, t.TempDir()); !fault.IsInput(err) || !strings.Contains(err.Error(), "has no compiled ndnSIM") {
		t.Errorf("an empty folder: %v", err)
	}
	_, err := Find(NdnSIM, folderWith(t, "build/lib/libns3-dev-ndnSIM-optimized.so"))
	if !errors.Is(err, ErrMissing) || !strings.Contains(err.Error(), "headers were not found") {
		t.Errorf("a library alone: %v", err)
	}
}

// Each release has the first headers of all before it.
func TestTellsTheRelease(t *testing.T) {
	for i, first := range firstHeaders {
		for library, headers := range map[string]string{
			"build/lib/libns3-dev-ndnSIM-debug.so": "build", "build/libns3-dev-ndnSIM-debug.so": "build",
			"lib/libns3-dev-ndnSIM-debug.so": "include/ns3-dev",
		} {
			files := []string{library}
			for _, older := range firstHeaders[i:] {
				files = append(files, headers+"/ns3/ndnSIM/"+older.header)
			}
			found, err := Find(NdnSIM, folderWith(t, files...))
			if first.release >= "2.8" && found.Version != "ndnSIM "+first.release+" debug" {
				t.Errorf("%s in %s: %+v, %v", first.release, library, found, err)
			}
			if first.release < "2.8" && (!errors.Is(err, ErrMissing) || !strings.Contains(err.Error(), "is ndnSIM "+first.release+", which is too old")) {
				t.Errorf("%s in %s: %v", first.release, library, err)
			}
		}
	}
}

func TestARebuiltSimulatorGetsANewBuild(t *testing.T) {
	t.Setenv("DECIDER_CACHE", t.TempDir())
	found, _ := Find(NdnSIM, folderWith(t, "lib/libns3.35-ndnSIM.so"))
	before, _ := found.Locate()
	same, _ := found.Locate()
	if err := os.Chtimes(found.Library, time.Time{}, time.Now().Add(time.Hour)); err != nil {
		t.Fatal(err)
	}
	if after, _ := found.Locate(); before.Dir == "" || same.Dir != before.Dir || after.Dir == before.Dir {
		t.Errorf("folders %q, %q and, after the change, %q", before.Dir, same.Dir, after.Dir)
	}
}

// A stand-in for cmake notes each call, and is slow enough for the others to queue.
func TestCommandsAtOnceCompileOnce(t *testing.T) {
	tools := t.TempDir()
	script := "#!/bin/sh\necho \"$1\" >> " + tools + "/calls\nsleep 0.2\n" +
		"if [ \"$1\" = --install ]; then mkdir -p \"$2/../installed/bin\" \"$2\"; : > \"$2/../installed/bin/decider-scenario\"; fi\n"
	if err := os.WriteFile(filepath.Join(tools, "cmake"), []byte(script), 0o755); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", tools+":"+os.Getenv("PATH"))
	t.Setenv("DECIDER_CACHE", t.TempDir())
	found, _ := findNS3(folderWith(t, "libns3-core.so.37"))
	ready := make(chan bool)
	for range 3 {
		go func() {
			build, err := found.Prepare(t.Context(), nil)
			ready <- err == nil && build.Ready()
		}()
	}
	for range 3 {
		if !<-ready {
			t.Error("a command got no build")
		}
	}
	if calls, _ := os.ReadFile(filepath.Join(tools, "calls")); string(calls) != "-S\n--build\n--install\n" {
		t.Errorf("cmake was called with %q", calls)
	}
}

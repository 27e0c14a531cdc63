package acceptance

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"decider/internal/testkit/enginetest"
)

// ndnSIM's examples are taken as its waf has built them, or else compiled as they are.
// DECIDER_TEST_EXAMPLES=all takes every one.
func TestNdnSIMsOwnExamples(t *testing.T) {
	slow(t)
	build := enginetest.Build(t, "ndnsim")
	libraries := filepath.Dir(build.Library)
	tree := filepath.Join(libraries, "..", "..")
	files, _ := filepath.Glob(filepath.Join(tree, "src", "ndnSIM", "examples", "*.cpp"))
	if len(files) == 0 {
		t.Skip("this ndnSIM is installed without its examples")
	}
	source, _ := filepath.Abs("testdata/scenarios/tracers.cpp")
	tracers := enginetest.Preloadable(t, source)
	usual := []string{"ndn-tree-tracers", "ndn-zipf-mandelbrot", "ndn-simple-with-link-failure", "ndn-simple-wifi", "ndn-cxx-simple"}
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), ".cpp")
		if os.Getenv("DECIDER_TEST_EXAMPLES") != "all" && !slices.Contains(usual, name) {
			continue
		}
		t.Run(name, func(t *testing.T) {
			if strings.HasSuffix(name, "-mpi") {
				t.Skip("distributed scenarios are not supported")
			}
			// It makes thousands of requests a second, which ndnSIM's own timers cannot keep up for long.
			if name == "ndn-tree-with-l2tracer" {
				t.Setenv("STOP_EARLY", "1")
			}
			program := exampleProgram(t, tree, file)
			alone := func(preloaded string) ([]byte, error) {
				cmd := exec.Command(program)
				cmd.Env = append(cmd.Environ(), "LD_LIBRARY_PATH="+libraries, "LD_PRELOAD="+preloaded, "DECIDER_STOCK_TIMERS=1")
				return cmd.CombinedOutput()
			}
			unaided := filesOf(t, tree, func() {
				text, err := alone(tracers)
				// Without our fixes, CsTracer prints zeros.
				if err != nil || name == "ndn-tree-cs-tracers" {
					t.Logf("it needs our fixes of ndnSIM's defects (%v)", err)
					text, err = alone(build.Helper() + ":" + tracers)
				}
				if err != nil {
					t.Skipf("it does not run without Decider: %v\n%s", err, text)
				}
			})
			aided := filesOf(t, tree, func() {
				decider(t, "serve", "--out", t.TempDir(), "--strategy", "cdbpc,ccmcm,lce", "--", "env", "LD_PRELOAD="+tracers, program).want(t, 0)
			})
			if !bytes.Contains(unaided["our-rates.txt"], []byte("InInterests")) {
				t.Error("the example traced no Interest")
			}
			for name, text := range unaided {
				if !bytes.Equal(aided[name], text) {
					t.Errorf("%s has %d bytes under lce and %d without Decider, and must be the same", name, len(aided[name]), len(text))
				}
			}
		})
	}
}

func exampleProgram(t *testing.T, tree, file string) string {
	name := strings.TrimSuffix(filepath.Base(file), ".cpp")
	for _, pattern := range []string{"src/ndnSIM/examples/ns3*-%s-debug", "src/ndnSIM/examples/ns3*-%s-optimized", "scratch/%[1]s/%[1]s"} {
		if built, _ := filepath.Glob(filepath.Join(tree, "build", fmt.Sprintf(pattern, name))); len(built) > 0 {
			t.Log("as waf has built it")
			return built[0]
		}
	}
	flags := []string{"-w"}
	parts, _ := filepath.Glob(filepath.Join(strings.TrimSuffix(file, ".cpp"), "*.cpp"))
	for _, part := range parts {
		flags = append(flags, "-include", part)
	}
	return enginetest.Unchanged(t, file, flags...)
}

// filesOf returns what run writes into a new folder, from which ndnSIM's topologies can be read.
func filesOf(t *testing.T, tree string, run func()) map[string][]byte {
	t.Chdir(t.TempDir())
	if err := os.Symlink(filepath.Join(tree, "src"), "src"); err != nil {
		t.Fatal(err)
	}
	run()
	files := map[string][]byte{}
	names, _ := filepath.Glob("*.*")
	for _, name := range names {
		files[name], _ = os.ReadFile(name)
	}
	return files
}

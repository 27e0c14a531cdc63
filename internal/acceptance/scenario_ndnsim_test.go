package acceptance

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"decider/internal/testkit/enginetest"
)

// ndnSIM's examples are read from its tree, and get our two lines in a scratch folder.
// DECIDER_TEST_EXAMPLES=all takes every one.
func TestNdnSIMsOwnExamples(t *testing.T) {
	slow(t)
	tree := filepath.Join(filepath.Dir(enginetest.Build(t, "ndnsim").Library), "..", "..")
	folder := filepath.Join(tree, "src", "ndnSIM", "examples")
	files, _ := filepath.Glob(filepath.Join(folder, "*.cpp"))
	if len(files) == 0 {
		t.Skip("this ndnSIM is installed without its examples")
	}
	usual := []string{"ndn-tree-tracers", "ndn-zipf-mandelbrot", "ndn-simple-with-link-failure", "ndn-simple-wifi", "ndn-cxx-simple"}
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), ".cpp")
		if os.Getenv("DECIDER_TEST_EXAMPLES") != "all" && !slices.Contains(usual, name) {
			continue
		}
		t.Run(name, func(t *testing.T) {
			program := withOurLines(t, file)
			unaided := filesOf(t, tree, func() {
				cmd := exec.Command(program)
				cmd.Env = append(cmd.Environ(), "UNAIDED=1", "DECIDER_STOCK_TIMERS=1")
				if text, err := cmd.CombinedOutput(); err != nil {
					t.Skipf("it does not run without Decider: %v\n%s", err, text)
				}
			})
			aided := filesOf(t, tree, func() {
				decider(t, "serve", "--out", t.TempDir(), "--strategy", "cdbpc,ccmcm,lce", "--", program).want(t, 0)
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

// withOurLines compiles an example. A switch and two tracers let it give both runs' traces.
func withOurLines(t *testing.T, file string) string {
	source, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	source = bytes.Replace(source, []byte("Simulator::Run();"), []byte(`ns3::ndn::AppDelayTracer::InstallAll("our-delays.txt");
ns3::ndn::L3RateTracer::InstallAll("our-rates.txt", Seconds(0.9)); if (!getenv("UNAIDED")) decider::Install(); Simulator::Run();`), 1)
	source = append([]byte("#include <decider/ndnsim.hpp>\n#include <ns3/ndnSIM-module.h>\n"), source...)
	parts, _ := filepath.Glob(filepath.Join(strings.TrimSuffix(file, ".cpp"), "*.cpp"))
	changed := filepath.Join(t.TempDir(), filepath.Base(file))
	if err := os.WriteFile(changed, source, 0o644); err != nil {
		t.Fatal(err)
	}
	flags := []string{"-w", "-I" + filepath.Dir(file)}
	if len(parts) == 0 {
		return enginetest.Scenario(t, changed, flags...)
	}
	program := strings.TrimSuffix(changed, ".cpp")
	decider(t, slices.Concat([]string{"compile", "-o", program, changed}, parts, []string{"--", "-Og"}, flags)...).want(t, 0)
	return program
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

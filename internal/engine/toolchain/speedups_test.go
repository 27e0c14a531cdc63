package toolchain

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	scenarios "decider/ns3-scenarios"
)

func TestEveryFileThatDefinesAFunctionAnewIsListed(t *testing.T) {
	paths, _ := fs.Glob(scenarios.Sources, "speedups/*.cpp")
	var replacing, listed []string
	for _, path := range paths {
		if text, _ := scenarios.Sources.ReadFile(path); strings.Contains(string(text), "[[gnu::weak]]") {
			replacing = append(replacing, strings.TrimSuffix(filepath.Base(path), ".cpp"))
		}
	}
	for _, s := range speedups {
		listed = append(listed, s.file)
	}
	slices.Sort(listed)
	if !slices.Equal(replacing, listed) {
		t.Errorf("%v define functions anew, and %v are listed", replacing, listed)
	}
}

func TestAnEditLeavesOutItsSpeedupsAlone(t *testing.T) {
	stock, err := Find(NdnSIM, "")
	if err != nil || len(stock.stockSpeedups()) == 0 {
		t.Skip("there is no ndnSIM with its sources here")
	}
	if got := stock.stockSpeedups(); len(stock.edits().parts) == 0 && len(got) != len(speedups) {
		t.Fatalf("a release gets only %v", got)
	}
	edited := Installation{headers: filepath.Join(t.TempDir(), "build", "ns3", "ndnSIM")}
	if got := edited.stockSpeedups(); got != nil {
		t.Errorf("with no sources it gets %v", got)
	}
	for _, folder := range []string{"apps", "model"} {
		if err := os.CopyFS(filepath.Join(edited.sources(), folder), os.DirFS(filepath.Join(stock.sources(), folder))); err != nil {
			t.Fatal(err)
		}
	}
	zipf := filepath.Join(edited.sources(), "apps", "ndn-consumer-zipf-mandelbrot.cpp")
	text, _ := os.ReadFile(zipf)
	for addition, want := range map[string][]string{"// a remark": {"send_queues", "zipf"}, "int drawn;": {"send_queues"}} {
		if err := os.WriteFile(zipf, append(text, addition...), 0o644); err != nil {
			t.Fatal(err)
		}
		if got := edited.stockSpeedups(); !slices.Equal(got, want) {
			t.Errorf("after adding %q it gets %v, want %v", addition, got, want)
		}
	}
}

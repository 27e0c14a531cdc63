package toolchain

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func write(t *testing.T, path, text string) string {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o644)); err != nil {
		t.Fatal(err)
	}
	return path
}

// Empty files stand for a tree with the core module, a csma module that is no longer
// built, and a wifi one that never was; and for another ns-3 on the compiler's own path.
func TestCompileNamesTheModuleThatIsLacking(t *testing.T) {
	if len(Lacking()) > 0 {
		t.Skip("there is no C++ compiler")
	}
	tree := filepath.Join(folderWith(t,
		"my tree/build/lib/libns3.35-ndnSIM-debug.so", "my tree/build/lib/libns3.35-core-debug.so",
		"my tree/build/ns3/core-module.h", "my tree/build/ns3/csma-module.h", "my tree/src/wifi/helper/wifi-helper.h"), "my tree")
	other := folderWith(t, "ns3/core-module.h", "ns3/wifi-module.h", "ns3/wifi-helper.h", "ns3/lte-helper.h")
	write(t, filepath.Join(other, "ns3/lte-module.h"), "#include <ns3/lte-helper.h>\n")
	t.Setenv("CPLUS_INCLUDE_PATH", other)
	found, _ := Find(NdnSIM, tree)
	build := Build{found, t.TempDir()}
	write(t, filepath.Join(build.Dir, "flags"), "-isystem"+tree+"/build\n")
	t.Chdir(t.TempDir())
	write(t, "ns3/mine.h", "")
	compile := func(header string, flags ...string) error {
		write(t, "main.cpp", "#include \"ns3/core-module.h\"\n#include \"ns3/"+header+"\"\n")
		return build.Compile(t.Context(), append(flags, "-c", "-MD", "-MF", "main.d", "main.cpp"), "main.o", io.Discard)
	}

	for header, module := range map[string]string{
		"wifi-module.h": "wifi", "wifi-helper.h": "wifi", "lte-helper.h": "lte", "csma-module.h": "csma", "uan-module.h": "uan", "typo.h": "",
	} {
		var lacking *ModuleError
		if err := compile(header); !errors.As(err, &lacking) || lacking.Module != module || exists("main.o") {
			t.Errorf("%s: want the module %q, got %v", header, module, err)
		}
	}
	if err := compile("mine.h", "-I"+folderWith(t, "ns3/core-module.h")); err == nil || !strings.Contains(err.Error(), "belongs to another ns-3") {
		t.Errorf("another ns-3 ahead of ndnSIM's: %v", err)
	}
	if err := compile("mine.h"); err != nil || !exists("main.o") {
		t.Errorf("a folder of the user's: %v", err)
	}
}

func TestPrecompiledHeadersNeverChangeAScenario(t *testing.T) {
	const headers = "/tree/build"
	modules := []string{headers + "/ns3/core-module.h", headers + "/ns3/network-module.h", headers + "/ns3/ndnSIM-module.h"}
	for text, want := range map[string]bool{
		"#include <a>\n#define N 3\n":                  true,
		"#ifndef A_H\n#define A_H\n#include <a>\n":     true,
		"#define private public\n#include <a>\n":       false,
		"#include <a>\n# undef NDEBUG\n#include <b>\n": false,
		"#define _GLIBCXX_DEBUG\n#include <a>\n":       false,
	} {
		source := write(t, filepath.Join(t.TempDir(), "main.cpp"), text)
		if got := suitPrecompiled([][]string{append([]string{source}, modules...)}, headers); got != want {
			t.Errorf("%q: %v", text, got)
		}
	}
	if suitPrecompiled([][]string{modules, modules[:2]}, headers) {
		t.Error("a file that does not include ndnSIM was given its headers")
	}
}

func TestAFailedBuildShowsTheErrorsAndNotTheNotes(t *testing.T) {
	var progress strings.Builder
	output := &buildOutput{progress: &progress}
	for _, piece := range []string{
		"[  7%] Building CXX object CMakeFiles/decider.dir/bridge/cli", "ent.cpp.o\n",
		"/cache/x.work1/source/./bridge/client.cpp:3:1: error: no such thing\nclient.cpp:2:1: note: declared here\n",
	} {
		_, _ = output.Write([]byte(piece))
	}
	err := output.explain(errors.New("exit status 2\nits last output: notes"))
	if progress.String() != "[  7%] bridge/client.cpp\n" || err.Error() != "exit status 2\n  bridge/client.cpp:3:1: error: no such thing" {
		t.Errorf("showed %q, and gave %q", &progress, err)
	}
}

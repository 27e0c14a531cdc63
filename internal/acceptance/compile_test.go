package acceptance

import (
	"os/exec"
	"strings"
	"testing"

	"decider/internal/testkit/enginetest"
	"decider/internal/testkit/testfile"
)

func TestBothWaysToCompileKeepAssertsAsTheProfileDoes(t *testing.T) {
	build := enginetest.Build(t, "ndnsim")
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"main.cpp": "#include <cassert>\n#include <decider/ndnsim.hpp>\n" +
			"int main(int argc, char**) { assert(argc == 2); if (argc == 2) decider::Install(); }\n",
		"CMakeLists.txt": "cmake_minimum_required(VERSION 3.16)\nproject(Mine CXX)\nfind_package(Decider REQUIRED)\n" +
			"add_executable(main main.cpp)\ntarget_link_libraries(main PRIVATE Decider::ndnsim)\n",
	} {
		testfile.Write(t, name, text)
	}
	decider(t, "compile", "main.cpp").want(t, 0)
	for _, step := range [][]string{{"-S", ".", "-B", "build", "-DDecider_DIR=" + build.Dir}, {"--build", "build"}} {
		if text, err := exec.CommandContext(t.Context(), "cmake", step...).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
	}
	release := strings.HasSuffix(build.Library, "-ndnSIM.so")
	for _, program := range []string{"./main", "build/main"} {
		text, err := exec.CommandContext(t.Context(), program).CombinedOutput()
		if release != (err == nil) || release == strings.Contains(string(text), "argc == 2") {
			t.Errorf("%s on %s: %v, %s", program, build.Version, err, text)
		}
	}
}

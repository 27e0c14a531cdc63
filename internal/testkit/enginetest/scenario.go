package enginetest

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"decider/internal/engine/toolchain"
)

// Scenario compiles an ndnSIM scenario as `decider compile` does, with warnings as
// errors, and returns the program's path. It skips the test where ndnSIM is absent or
// lacks a module that the scenario needs.
func Scenario(tb testing.TB, source string, flags ...string) string {
	tb.Helper()
	build := Build(tb, toolchain.NdnSIM)
	object := objectOf(tb, build, source, flags)
	program := strings.TrimSuffix(object, ".o") + "-" + filepath.Base(build.Dir)
	compileOnce(tb, build, program, []string{object})
	return program
}

// Unchanged is Scenario for a program as a user's own build makes it: with nothing of ours,
// and no search path for its libraries. Its folder leads to them, as a tree's build does.
func Unchanged(tb testing.TB, source string, flags ...string) string {
	tb.Helper()
	build := Build(tb, toolchain.NdnSIM)
	top := tb.TempDir()
	program := filepath.Join(top, "scratch", strings.TrimSuffix(filepath.Base(source), filepath.Ext(source)))
	err := errors.Join(os.Mkdir(filepath.Dir(program), 0o755), os.Mkdir(filepath.Join(top, "ns3"), 0o755),
		os.Symlink(filepath.Dir(build.Library), filepath.Join(top, "lib")))
	if err != nil {
		tb.Fatal(err)
	}
	linkPlainly(tb, build, objectOf(tb, build, source, flags), "-o", program)
	return program
}

// Preloadable compiles a shared library that uses ndnSIM.
func Preloadable(tb testing.TB, source string) string {
	tb.Helper()
	build := Build(tb, toolchain.NdnSIM)
	library := filepath.Join(tb.TempDir(), "preloadable.so")
	linkPlainly(tb, build, objectOf(tb, build, source, nil), "-shared", "-o", library)
	return library
}

func linkPlainly(tb testing.TB, build toolchain.Build, arguments ...string) {
	tb.Helper()
	flags, err := os.ReadFile(filepath.Join(build.Dir, "flags"))
	if err != nil {
		tb.Fatal(err)
	}
	arguments = append(arguments, "-pthread", "-Wl,--no-as-needed")
	for flag := range strings.SplitSeq(string(flags), "\n") {
		if strings.HasSuffix(flag, ".so") {
			arguments = append(arguments, "-L"+filepath.Dir(flag), "-l:"+filepath.Base(flag))
		}
	}
	if messages, err := exec.CommandContext(tb.Context(), "c++", append(arguments, "-ldl")...).CombinedOutput(); err != nil {
		tb.Fatalf("%v\n%s", err, messages)
	}
}

// objectOf keeps the object file until the source, a header in its folder or one of our
// public headers changes, so a change to the helper costs only a link.
func objectOf(tb testing.TB, build toolchain.Build, source string, flags []string) string {
	tb.Helper()
	folder := filepath.Join(filepath.Dir(build.Dir), "tests")
	if err := os.MkdirAll(folder, 0o755); err != nil {
		tb.Fatal(err)
	}
	beside, _ := filepath.Glob(filepath.Join(filepath.Dir(source), "*.h*"))
	public, _ := filepath.Glob(filepath.Join(build.Dir, "include", "decider", "*"))
	h := sha256.New()
	fmt.Fprintln(h, flags)
	for _, file := range slices.Concat([]string{source, filepath.Join(build.Dir, "flags")}, beside, public) {
		text, err := os.ReadFile(file)
		if err != nil {
			tb.Fatal(err)
		}
		fmt.Fprintf(h, "%d %s", len(text), text)
	}
	name := fmt.Sprintf("%s-%x", strings.TrimSuffix(filepath.Base(source), filepath.Ext(source)), h.Sum(nil)[:6])
	object := filepath.Join(folder, name+".o")
	// -Og compiles soonest of the levels that can use the precompiled headers.
	compileOnce(tb, build, object, append([]string{"-c", source, "-Og", "-Wall", "-Wextra", "-Werror"}, flags...))
	return object
}

func compileOnce(tb testing.TB, build toolchain.Build, target string, arguments []string) {
	tb.Helper()
	if _, err := os.Stat(target); err == nil {
		return
	}
	// Other tests may be making the same file.
	draft := target + "." + rand.Text()
	defer func() { _ = os.Remove(draft) }()
	var messages bytes.Buffer
	err := build.Compile(tb.Context(), arguments, draft, &messages)
	if lacking := new(toolchain.ModuleError); errors.As(err, &lacking) && lacking.Module != "" {
		tb.Skipf("not tested: this ndnSIM lacks the %s module", lacking.Module)
	}
	if err == nil {
		err = os.Rename(draft, target)
	}
	if err != nil {
		tb.Fatalf("%v\n%s", err, &messages)
	}
}

package enginetest

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"decider/internal/engine/toolchain"
)

// Scenario compiles an ndnSIM scenario as `decider compile` does, with warnings as
// errors, and returns the program's path. It skips the test where ndnSIM is absent or
// lacks a module that the scenario needs.
//
// The object file is kept until the source, a header in its folder or one of our public
// headers changes, so a change to the helper costs only a link.
func Scenario(tb testing.TB, source string, flags ...string) string {
	tb.Helper()
	build := Build(tb, toolchain.NdnSIM)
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
	object, program := filepath.Join(folder, name+".o"), filepath.Join(folder, name+"-"+filepath.Base(build.Dir))
	// -Og compiles soonest of the levels that can use the precompiled headers.
	compileOnce(tb, build, object, append([]string{"-c", source, "-Og", "-Wall", "-Wextra", "-Werror"}, flags...))
	compileOnce(tb, build, program, []string{object})
	return program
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

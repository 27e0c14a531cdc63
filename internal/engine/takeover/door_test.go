//go:build linux

package takeover

import (
	"errors"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"decider/internal/engine/toolchain"
	"decider/internal/fault"
)

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o644)); err != nil {
		t.Fatal(err)
	}
}

func compile(t *testing.T, target, code string, flags ...string) {
	t.Helper()
	write(t, target+".cpp", code)
	if text, err := exec.Command("c++", append([]string{target + ".cpp", "-o", target}, flags...)...).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
}

// The libraries here have only ndnSIM's file name, which is all that finding them goes by.
// The programs have the symbol of decider::Install(), so no helper is compiled for them.
func TestAProgramIsLedToItsLibrary(t *testing.T) {
	if len(toolchain.Lacking()) > 0 {
		t.Skip("there is no C++ compiler")
	}
	top, _ := filepath.EvalSymlinks(t.TempDir())
	t.Chdir(top)
	t.Setenv("DECIDER_NDNSIM", top+"/nowhere")
	const library = "/libns3-dev-ndnSIM-debug.so"
	for _, folder := range []string{"my tree/build/lib", "prefix/lib"} {
		compile(t, folder+library, `const char* home() { return "`+folder+`"; }`, "-shared", "-fPIC")
	}
	write(t, "my tree/build/ns3/ndnSIM/NFD/daemon/fw/self-learning-strategy.hpp", "")
	write(t, "project/build/c4che/_cache.py", "LIBPATH_BOOST = ['/usr/lib']\nLIBPATH_NS3_NDNSIM = ['"+top+"/prefix/lib']\n")
	const main = `extern "C" int printf(const char*, ...); const char* home();
		int main(int, char** argv) { printf("%s, %s", home(), argv[1]); }`
	link := []string{"-Lprefix/lib", "-lns3-dev-ndnSIM-debug"}
	for _, program := range []string{"my tree/build/scratch/mine", "project/build/mine", "lost"} {
		compile(t, program, main+" namespace decider { void Install() {} }", link...)
	}
	compile(t, "my tree/build/scratch/unchanged", main, link...)

	listener, err := net.Listen("unix", "door")
	if err != nil {
		t.Fatal(err)
	}
	door := Open(t.Context(), listener, Options{})
	defer door.Close()
	env, err := Environment(t.Context(), "door")
	if err != nil {
		t.Fatal(err)
	}
	for script, want := range map[string]string{
		`"my tree/build/scratch/mine" "a b"`:                         "my tree/build/lib, a b",
		`project/build/mine x`:                                       "prefix/lib, x",
		`LD_LIBRARY_PATH=prefix/lib "my tree/build/scratch/mine" x`:  "prefix/lib, x",
		`DECIDER_NDNSIM="$PWD/my tree" ./lost x`:                     "my tree/build/lib, x",
		`./lost`:                                                     "is neither in its build folder nor installed",
		`"my tree/build/scratch/unchanged"`:                          "is ndnSIM 2.7, which is too old",
		`DECIDER_ENTER=gone project/build/mine`:                      "no server waits",
		`DECIDER_ENTER=gone sh -c 'echo other programs do not call'`: "other programs do not call",
	} {
		cmd := exec.CommandContext(t.Context(), "sh", "-c", script)
		cmd.Env = append(cmd.Environ(), env...)
		if text, _ := cmd.CombinedOutput(); !strings.Contains(string(text), want) {
			t.Errorf("%s: %q, want %q", script, text, want)
		}
	}

	compile(t, "static", `const char* volatile name = "N3ns33ndn13NullTransportE"; int main() {}`, "-s")
	if err := Prepare(t.Context(), "./static", Options{}); !fault.IsInput(err) || !strings.Contains(err.Error(), "--enable-static") {
		t.Errorf("a static program: %v", err)
	}
}

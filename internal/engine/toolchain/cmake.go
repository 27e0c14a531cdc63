package toolchain

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"decider/internal/engine/child"
	scenarios "decider/ns3-scenarios"
)

// maxCompilers keeps a many-core machine from running out of memory: a file that
// includes ndnSIM's headers takes about 1 GB to compile.
const maxCompilers = 4

// workshop is a scratch folder in which CMake makes a build.
type workshop struct {
	Build
	dir      string
	progress io.Writer
}

func (w workshop) path(parts ...string) string { return filepath.Join(w.dir, filepath.Join(parts...)) }

// compile works in a scratch folder of its own, so that the build appears whole or not at all.
func (b Build) compile(ctx context.Context, progress io.Writer) error {
	if lacking := Lacking(); len(lacking) > 0 {
		return fmt.Errorf("%s: %w; %s", strings.Join(lacking, ", "), ErrMissing, InstallLine(b.Engine))
	}
	dir, err := scratchIn(filepath.Dir(b.Dir), filepath.Base(b.Dir))
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	w := workshop{b, dir, progress}
	if err := w.produce(ctx); err != nil {
		return err
	}
	if !b.Ready() {
		_ = os.RemoveAll(b.Dir)
	}
	// Where there are no locks, another process may have finished first.
	if err := os.Rename(w.path("installed"), b.Dir); err != nil && !b.Ready() {
		return err
	}
	return nil
}

func (w workshop) produce(ctx context.Context) error {
	if err := os.CopyFS(w.path("source"), scenarios.Sources); err != nil {
		return err
	}
	var flags []string
	if w.Engine == NdnSIM {
		found, err := w.examineTree(ctx)
		if err != nil {
			return err
		}
		flags = []string{"-DDECIDER_TREE=" + strings.Join(found.words, ","), "-DDECIDER_SPEEDUPS=" + strings.Join(w.stockSpeedups(), ";")}
	}
	if err := w.configure(ctx, flags...); err != nil {
		return err
	}
	if err := w.build(ctx, "all"); err != nil {
		return err
	}
	if err := w.cmake(ctx, "--install", w.path("objects")); err != nil {
		return err
	}
	return w.checkLibraries(ctx, w.path("installed", "bin", "decider-scenario"))
}

// examineTree finds out what the user has changed in their ndnSIM, says so, and keeps it.
func (w workshop) examineTree(ctx context.Context) (Findings, error) {
	if err := w.configure(ctx, w.releaseFlags()...); err != nil {
		return Findings{}, err
	}
	for _, target := range []string{"signatures", "probe"} {
		if err := w.build(ctx, target); err != nil {
			return Findings{}, err
		}
	}
	probe := w.path("objects", "probe")
	if err := w.checkLibraries(ctx, probe); err != nil {
		return Findings{}, err
	}
	found, err := w.examine(ctx, probe)
	if err != nil {
		return found, err
	}
	if kept := len(w.stockSpeedups()); kept < len(speedups) && exists(w.sources()) {
		found.Notes = append(found.Notes, fmt.Sprintf("%d of Decider's speed-ups would replace code that you have edited, and are left out.", len(speedups)-kept))
	}
	fmt.Fprint(w.progress, found.summary())
	text, err := json.Marshal(found)
	if err != nil {
		return found, err
	}
	if err := os.Mkdir(w.path("installed"), 0o755); err != nil {
		return found, err
	}
	return found, os.WriteFile(w.path("installed", findingsFile), text, 0o644)
}

func (w workshop) configure(ctx context.Context, flags ...string) error {
	usual := []string{
		"-S", w.path("source"), "-B", w.path("objects"), "-DCMAKE_INSTALL_PREFIX=" + w.path("installed"),
		"-DDECIDER_ENGINE=" + w.Engine, "-DDECIDER_SIMULATOR=" + w.Library, "-DDECIDER_CACHE=" + filepath.Dir(w.Dir),
	}
	return w.cmake(ctx, slices.Concat(usual, flags, cmakeFlags())...)
}

func (w workshop) build(ctx context.Context, target string) error {
	jobs := strconv.Itoa(min(runtime.NumCPU(), maxCompilers))
	return w.cmake(ctx, "--build", w.path("objects"), "--target", target, "--parallel", jobs)
}

func (w workshop) cmake(ctx context.Context, arguments ...string) error {
	// For those who use ccache, the scratch folder's name must not count.
	env := []string{"CCACHE_BASEDIR=" + w.dir, "CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime"}
	// One attempt shows every file's errors.
	env = append(env, "MAKEFLAGS=-k")
	output := &buildOutput{progress: w.progress}
	err := run(ctx, child.Command{Argv: append([]string{"cmake"}, arguments...), Env: env, Echo: output})
	if err == nil {
		return nil
	}
	if changed := changedSignatures(output.errors); changed != nil {
		return changed
	}
	return fmt.Errorf("compiling against %s failed. It needs that simulator's headers, the development files of "+
		"the libraries that it was built with, and ours: %s\ncmake: %w", w.Library, InstallLine(w.Engine), output.explain(err))
}

// checkLibraries catches a simulator that was built on another system.
func (w workshop) checkLibraries(ctx context.Context, program string) error {
	listing, _ := exec.CommandContext(ctx, "ldd", program).CombinedOutput()
	var missing []string
	for line := range strings.Lines(string(listing)) {
		if strings.Contains(line, "not found") {
			missing = append(missing, strings.TrimSpace(line))
		}
	}
	if len(missing) > 0 {
		return fmt.Errorf("%s does not fit this system: %s", w.Library, strings.Join(missing, "; "))
	}
	return nil
}

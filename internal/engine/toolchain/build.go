package toolchain

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"decider/internal/engine/child"
	scenarios "decider/ns3-scenarios"
)

// maxCompilers keeps a many-core machine from running out of memory: a file that
// includes ndnSIM's headers takes about 1 GB to compile.
const maxCompilers = 4

// Build is our C++, compiled for one installation.
type Build struct {
	Installation
	Dir string
}

// Scenario returns the generic scenario's path.
func (b Build) Scenario() string { return filepath.Join(b.Dir, "bin", "decider-scenario") }

// Ready reports whether it has been compiled.
func (b Build) Ready() bool {
	_, err := os.Stat(b.Scenario())
	return err == nil
}

// Locate says where the build is or will be. The folder's name covers our sources,
// the simulator and the flags, so a stale build is never found.
func (i Installation) Locate() (Build, error) {
	cache := os.Getenv("DECIDER_CACHE")
	if cache == "" {
		user, err := os.UserCacheDir()
		if err != nil {
			return Build{}, fmt.Errorf("%w; set DECIDER_CACHE to a folder for compiled code", err)
		}
		cache = filepath.Join(user, "decider")
	}
	library, err := os.Stat(i.Library)
	if err != nil {
		return Build{}, err
	}
	h := sha256.New()
	fmt.Fprintln(h, i.Library, library.Size(), library.ModTime().Unix(), cmakeFlags())
	err = fs.WalkDir(scenarios.Sources, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := scenarios.Sources.ReadFile(path)
		fmt.Fprintf(h, "%s %d %s", path, len(content), content)
		return err
	})
	if err != nil {
		return Build{}, err
	}
	dir, err := filepath.Abs(filepath.Join(cache, i.Engine+"-"+hex.EncodeToString(h.Sum(nil)[:6])))
	return Build{i, dir}, err
}

func cmakeFlags() []string { return strings.Fields(os.Getenv("DECIDER_CMAKE_FLAGS")) }

// Prepare returns the build, compiling it first if need be. Of several processes
// that get here at once, one compiles and the others wait.
func (i Installation) Prepare(ctx context.Context, progress io.Writer) (Build, error) {
	b, err := i.Locate()
	if err != nil || b.Ready() {
		return b, err
	}
	if progress == nil {
		progress = io.Discard
	}
	if err := os.MkdirAll(filepath.Dir(b.Dir), 0o755); err != nil {
		return b, fmt.Errorf("%w; set DECIDER_CACHE to a folder for compiled code", err)
	}
	unlock, err := b.lock(ctx, progress)
	if err != nil {
		return b, err
	}
	defer unlock()
	if b.Ready() {
		return b, nil
	}
	fmt.Fprintf(progress, "Compiling the %s engine against %s, once. This takes a minute or two.\n", i.Engine, i.Version)
	return b, b.compile(ctx, progress)
}

// compile works in a scratch folder of its own, so that the build appears whole or not at all.
func (b Build) compile(ctx context.Context, progress io.Writer) error {
	if lacking := Lacking(); len(lacking) > 0 {
		return fmt.Errorf("%s: %w; %s", strings.Join(lacking, ", "), ErrMissing, InstallLine(b.Engine))
	}
	cache := filepath.Dir(b.Dir)
	work, err := os.MkdirTemp(cache, filepath.Base(b.Dir)+".work")
	if err != nil {
		return fmt.Errorf("%w; set DECIDER_CACHE to a folder for compiled code", err)
	}
	defer func() { _ = os.RemoveAll(work) }()
	source, objects, installed := filepath.Join(work, "source"), filepath.Join(work, "objects"), filepath.Join(work, "installed")
	if err := os.CopyFS(source, scenarios.Sources); err != nil {
		return err
	}
	configure := []string{
		"cmake", "-S", source, "-B", objects, "-DCMAKE_INSTALL_PREFIX=" + installed,
		"-DDECIDER_ENGINE=" + b.Engine, "-DDECIDER_SIMULATOR=" + b.Library, "-DDECIDER_CACHE=" + cache,
	}
	// For those who use ccache, the scratch folder's name must not count.
	env := []string{"CCACHE_BASEDIR=" + work, "CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime"}
	// One attempt shows every file's errors.
	env = append(env, "MAKEFLAGS=-k")
	jobs := strconv.Itoa(min(runtime.NumCPU(), maxCompilers))
	for _, step := range [][]string{
		append(configure, cmakeFlags()...),
		{"cmake", "--build", objects, "--parallel", jobs},
		{"cmake", "--install", objects},
	} {
		output := &buildOutput{progress: progress}
		if err := run(ctx, step, env, output); err != nil {
			return fmt.Errorf("compiling against %s failed. It needs that simulator's headers, the development files of "+
				"the libraries that it was built with, and ours: %s\ncmake: %w", b.Library, InstallLine(b.Engine), output.explain(err))
		}
	}
	if err := checkLibraries(ctx, filepath.Join(installed, "bin", "decider-scenario")); err != nil {
		return fmt.Errorf("%s does not fit this system: %w", b.Library, err)
	}
	if !b.Ready() {
		_ = os.RemoveAll(b.Dir)
	}
	// Where there are no locks, another process may have finished first.
	if err := os.Rename(installed, b.Dir); err != nil && !b.Ready() {
		return err
	}
	return nil
}

// checkLibraries catches a simulator that was built on another system.
func checkLibraries(ctx context.Context, program string) error {
	listing, _ := exec.CommandContext(ctx, "ldd", program).CombinedOutput()
	var missing []string
	for line := range strings.Lines(string(listing)) {
		if strings.Contains(line, "not found") {
			missing = append(missing, strings.TrimSpace(line))
		}
	}
	if len(missing) > 0 {
		return fmt.Errorf("%s", strings.Join(missing, "; "))
	}
	return nil
}

func run(ctx context.Context, argv, env []string, echo io.Writer) error {
	p, err := child.Start(argv, env, echo)
	if err != nil {
		return err
	}
	defer p.Stop()
	select {
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-p.Done():
	}
	if p.Err() != nil {
		return fmt.Errorf("%w%s", p.Err(), p.LastOutput())
	}
	return nil
}

// Ready finds a simulator, and compiles our C++ for it unless that has been done.
func Ready(ctx context.Context, engine, dir string, progress io.Writer) (Build, error) {
	found, err := Find(engine, dir)
	if err != nil {
		return Build{}, err
	}
	return found.Prepare(ctx, progress)
}

package toolchain

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/gofrs/flock"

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
	lock := flock.New(b.Dir + ".lock")
	defer func() { _ = lock.Close() }()
	if got, _ := lock.TryLock(); !got {
		fmt.Fprintf(progress, "Waiting for another decider to compile the %s engine.\n", i.Engine)
		if _, err := lock.TryLockContext(ctx, 200*time.Millisecond); err != nil {
			return b, err
		}
	}
	if b.Ready() {
		return b, nil
	}
	fmt.Fprintf(progress, "Compiling the %s engine against %s, once. This takes a minute or two.\n", i.Engine, i.Version)
	return b, b.compile(ctx, progress)
}

// compile works in a scratch folder, so that the build appears whole or not at all.
func (b Build) compile(ctx context.Context, progress io.Writer) error {
	if _, err := exec.LookPath("cmake"); err != nil {
		return fmt.Errorf("cmake was %w; on Debian or Ubuntu: apt install %s", ErrMissing, Packages)
	}
	work := b.Dir + ".work"
	source, objects, installed := filepath.Join(work, "source"), filepath.Join(work, "objects"), filepath.Join(work, "installed")
	_ = os.RemoveAll(work)
	defer func() { _ = os.RemoveAll(work) }()
	if err := os.CopyFS(source, scenarios.Sources); err != nil {
		return err
	}
	configure := []string{"cmake", "-S", source, "-B", objects, "-DDECIDER_ENGINE=" + b.Engine, "-DCMAKE_INSTALL_PREFIX=" + installed}
	if b.Engine == NdnSIM {
		configure = append(configure, "-DNDNSIM_LIBRARY="+b.Library)
	}
	jobs := strconv.Itoa(min(runtime.NumCPU(), maxCompilers))
	for _, step := range [][]string{
		append(configure, cmakeFlags()...),
		{"cmake", "--build", objects, "--parallel", jobs},
		{"cmake", "--install", objects},
	} {
		if err := run(ctx, step, &percentages{out: progress}); err != nil {
			return fmt.Errorf("compiling against %s failed. It needs that simulator's headers, the development files of "+
				"the libraries that it was built with, and (by Debian's names) %s.\ncmake: %w", b.Library, Packages, err)
		}
	}
	if err := checkLibraries(ctx, filepath.Join(installed, "bin", "decider-scenario")); err != nil {
		return fmt.Errorf("%s does not fit this system: %w", b.Library, err)
	}
	_ = os.RemoveAll(b.Dir)
	return os.Rename(installed, b.Dir)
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

func run(ctx context.Context, argv []string, echo io.Writer) error {
	p, err := child.Start(argv, nil, echo)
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

var buildStep = regexp.MustCompile(`(\[ *\d+%\]) Building .*\.dir/(.*)\.o`)

// percentages passes on make's progress, and nothing else.
type percentages struct {
	out  io.Writer
	rest []byte
}

func (p *percentages) Write(data []byte) (int, error) {
	lines := bytes.Split(append(p.rest, data...), []byte("\n"))
	p.rest = lines[len(lines)-1]
	for _, line := range lines[:len(lines)-1] {
		if step := buildStep.FindSubmatch(line); step != nil {
			fmt.Fprintf(p.out, "%s %s\n", step[1], step[2])
		}
	}
	return len(data), nil
}

package toolchain

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"decider/internal/engine/child"
	"decider/internal/fault"
	scenarios "decider/ns3-scenarios"
)

// Build is our C++, compiled for one installation.
type Build struct {
	Installation
	Dir string
}

// World returns the program that runs a world.
func (b Build) World() string { return filepath.Join(b.Dir, "bin", "decider-scenario") }

// Helper returns the library that is preloaded into an unchanged program.
func (b Build) Helper() string { return filepath.Join(b.Dir, "lib", "libdecider-helper.so") }

// Ready reports whether it has been compiled.
func (b Build) Ready() bool {
	_, err := os.Stat(b.World())
	return err == nil
}

// Locate says where the build is or will be. The folder's name covers our sources,
// the simulator and the flags, so a stale build is never found.
func (i Installation) Locate() (Build, error) {
	cache, err := cacheFolder()
	if err != nil {
		return Build{}, err
	}
	library, err := os.Stat(i.Library)
	if err != nil {
		return Build{}, err
	}
	sources, err := sourcesDigest()
	if err != nil {
		return Build{}, err
	}
	sum := sha256.Sum256(fmt.Appendln(nil, i.Library, library.Size(), library.ModTime().Unix(), cmakeFlags(), sources))
	return Build{i, filepath.Join(cache, i.Engine+"-"+hex.EncodeToString(sum[:6]))}, nil
}

var sourcesDigest = sync.OnceValues(func() ([]byte, error) {
	h := sha256.New()
	err := fs.WalkDir(scenarios.Sources, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := scenarios.Sources.ReadFile(path)
		fmt.Fprintf(h, "%s %d %s", path, len(content), content)
		return err
	})
	return h.Sum(nil), err
})

func cacheFolder() (string, error) {
	if cache := os.Getenv("DECIDER_CACHE"); cache != "" {
		return filepath.Abs(cache)
	}
	user, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("%w; set DECIDER_CACHE to a folder for compiled code", err)
	}
	return filepath.Join(user, "decider"), nil
}

// scratchIn makes a folder to compile in, beside the finished builds.
func scratchIn(cache, name string) (work string, err error) {
	err = os.MkdirAll(cache, 0o755)
	if err == nil {
		work, err = os.MkdirTemp(cache, name+".work")
	}
	if err != nil {
		return "", fmt.Errorf("%w; set DECIDER_CACHE to a folder for compiled code", err)
	}
	return work, nil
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
	// Finding a reason to refuse a tree takes a while, so that is kept too.
	refusal := b.Dir + ".refused"
	if why, err := os.ReadFile(refusal); err == nil {
		return b, fault.Inputf("%s", why)
	}
	fmt.Fprintf(progress, "Compiling Decider's C++ against %s, once. This takes a few minutes.\n", i.Version)
	err = b.compile(ctx, progress)
	if fault.IsInput(err) {
		err = fault.Inputf("Decider cannot follow the ndnSIM of %s: %v", b.Library, err)
		_ = os.WriteFile(refusal, []byte(err.Error()), 0o644)
	}
	return b, err
}

func run(ctx context.Context, command child.Command) error {
	p, err := command.Start()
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

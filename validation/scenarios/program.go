package scenarios

import (
	"bytes"
	"context"
	"crypto/sha256"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"decider/internal/engine/toolchain"
)

//go:embed program
var sources embed.FS

// Program is the compiled generator.
type Program struct {
	Path string
	// Lacks names a module without which it has only point-to-point links, if any.
	Lacks string
}

// Compile builds the generator against an ndnSIM, and keeps it beside our other compiled code.
func Compile(ctx context.Context, build toolchain.Build) (Program, error) {
	name, err := programName(build)
	if err != nil {
		return Program{}, err
	}
	whole := Program{Path: filepath.Join(filepath.Dir(build.Dir), name)}
	if _, err := os.Stat(whole.Path); err == nil {
		return whole, nil
	}
	if err := os.MkdirAll(filepath.Dir(whole.Path), 0o777); err != nil {
		return Program{}, err
	}
	dir, err := os.MkdirTemp(filepath.Dir(whole.Path), "generating-")
	if err != nil {
		return Program{}, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if err := os.CopyFS(dir, sources); err != nil {
		return Program{}, err
	}
	compile := func(p Program, flags ...string) (Program, error) {
		var output bytes.Buffer
		draft := filepath.Join(dir, "generator")
		if err := build.Compile(ctx, append(flags, filepath.Join(dir, "program", "main.cpp"), "-O0"), draft, &output); err != nil {
			return p, fmt.Errorf("%w\n%s", err, &output)
		}
		return p, os.Rename(draft, p.Path)
	}
	p, err := compile(whole)
	if lacking := (*toolchain.ModuleError)(nil); errors.As(err, &lacking) {
		return compile(Program{whole.Path + "-wired", lacking.Module}, "-DWIRES_ONLY")
	}
	return p, err
}

func programName(build toolchain.Build) (string, error) {
	sum := sha256.New()
	sum.Write([]byte(build.Dir))
	err := fs.WalkDir(sources, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, err := sources.ReadFile(path)
		sum.Write(text)
		return err
	})
	return fmt.Sprintf("generator-%x", sum.Sum(nil)[:6]), err
}

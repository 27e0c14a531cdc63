package toolchain

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"decider/internal/engine/child"
	scenarios "decider/ns3-scenarios"
)

// enterSource returns ns3-scenarios/enter/enter.cpp, and the name of its library.
var enterSource = sync.OnceValues(func() (source []byte, name string) {
	source, err := scenarios.Sources.ReadFile("enter/enter.cpp")
	if err != nil {
		panic(err) // it is embedded
	}
	sum := sha256.Sum256(source)
	return source, fmt.Sprintf("libdecider-enter-%s-%x.so", runtime.GOARCH, sum[:6])
})

// EnterLibrary returns the compiled enter.cpp, which needs no simulator.
func EnterLibrary(ctx context.Context) (string, error) {
	cache, err := cacheFolder()
	if err != nil {
		return "", err
	}
	if strings.ContainsAny(cache, ":;") {
		return "", fmt.Errorf("the dynamic linker cannot be given the path %s; set DECIDER_CACHE to a folder with no : or ; in it", cache)
	}
	source, name := enterSource()
	library := filepath.Join(cache, name)
	if exists(library) {
		return library, nil
	}
	if _, err := exec.LookPath(compiler()[0]); err != nil || runtime.GOOS != "linux" {
		return "", fmt.Errorf("%s: %w; %s", compiler()[0], ErrMissing, InstallLine(NdnSIM))
	}
	work, err := scratchIn(cache, "enter")
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(work) }()
	if err := os.WriteFile(filepath.Join(work, "enter.cpp"), source, 0o644); err != nil {
		return "", err
	}
	flags := []string{"-std=c++17", "-O1", "-Wall", "-Wextra", "-fPIC", "-shared", "-fno-exceptions", "-Wl,--as-needed"}
	if slices.Contains(cmakeFlags(), "-DDECIDER_WERROR=ON") {
		flags = append(flags, "-Werror")
	}
	argv := slices.Concat(compiler(), flags, []string{"enter.cpp", "-o", "enter.so"})
	if err := run(ctx, child.Command{Argv: argv, Dir: work}); err != nil {
		return "", fmt.Errorf("%s: %w", argv[0], err)
	}
	return library, os.Rename(filepath.Join(work, "enter.so"), library)
}

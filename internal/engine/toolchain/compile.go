package toolchain

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Compile builds a user's own ndnSIM scenario against our helper. arguments are
// source files and any compiler flags. The compiler's messages go to output.
func (b Build) Compile(ctx context.Context, arguments []string, program string, output io.Writer) error {
	flags, err := os.ReadFile(filepath.Join(b.Dir, "flags"))
	if err != nil {
		return err
	}
	argv := slices.Concat(
		strings.Fields(cmp.Or(strings.TrimSpace(os.Getenv("CXX")), "c++")),
		// ndnSIM's headers use std::optional without including it.
		[]string{"-std=c++17", "-O2", "-include", "optional", "-I" + filepath.Join(b.Dir, "include"), "-o", program},
		arguments,
		[]string{filepath.Join(b.Dir, "lib", "libdecider.a")},
		strings.Split(strings.TrimSpace(string(flags)), "\n"),
	)
	if err := run(ctx, argv, output); err != nil {
		summary, _, _ := strings.Cut(err.Error(), "\n")
		return fmt.Errorf("%s: %s", argv[0], summary)
	}
	return nil
}

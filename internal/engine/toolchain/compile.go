package toolchain

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"decider/internal/engine/child"
)

// Compile builds a user's own ndnSIM scenario against our helper. arguments are
// source files and any compiler flags. The compiler's messages go to output. If the
// scenario needs a module that this ndnSIM lacks, the error is a *ModuleError.
func (b Build) Compile(ctx context.Context, arguments []string, program string, output io.Writer) error {
	text, err := os.ReadFile(filepath.Join(b.Dir, "flags"))
	if err != nil {
		return err
	}
	// ndnSIM's headers use std::optional without including it.
	forced := "optional"
	options := []string{"-std=c++17", "-O2", "-fPIC", "-pthread", "-I" + filepath.Join(b.Dir, "include")}
	link := []string{filepath.Join(b.Dir, "lib", "libdecider.a")}
	var headers []string // ndnSIM's folders, the one that holds ns3/ first
	for flag := range strings.Lines(string(text)) {
		flag = strings.TrimSuffix(flag, "\n")
		switch folder, isFolder := strings.CutPrefix(flag, "-isystem"); {
		case isFolder:
			headers = append(headers, folder)
		case strings.HasPrefix(flag, "-D"):
			options = append(options, flag)
		default:
			link = append(link, flag)
		}
	}
	if len(headers) == 0 {
		return fmt.Errorf("%s is damaged; delete it, and it is compiled anew", b.Dir)
	}

	options = append(options, arguments...)
	for _, folder := range headers {
		options = append(options, "-isystem"+folder)
	}
	if slices.Contains(arguments, "-c") {
		link = nil
	}

	units, err := includedFiles(ctx, options)
	if err != nil {
		return err
	}
	if err := b.checkModules(headers[0], slices.Concat(units...)); err != nil {
		return err
	}
	if header, err := os.ReadFile(filepath.Join(b.Dir, "precompiled-header")); err == nil && exists(string(header)) && suitPrecompiled(units, headers[0]) {
		forced = string(header)
	}
	argv := slices.Concat(compiler(), []string{"-include", forced, "-o", program}, options, link)
	if err := run(ctx, child.Command{Argv: argv, Echo: output}); err != nil {
		return fmt.Errorf("%s: %s", argv[0], firstLine(err))
	}
	return nil
}

var macroBeforeInclude = regexp.MustCompile(`(?ms)^\s*#\s*(undef\b|define[ \t]+(\w+[ \t]+\S|_|NDEBUG|NS3|BOOST)).*^\s*#\s*include`)

// suitPrecompiled reports whether putting the precompiled headers first leaves the
// sources' meaning as it is: each includes them anyway, and sets no macro that they could see.
func suitPrecompiled(units [][]string, headers string) bool {
	for _, files := range units {
		for _, module := range []string{"core", "network", "ndnSIM"} {
			if !slices.Contains(files, filepath.Join(headers, "ns3", module+"-module.h")) {
				return false
			}
		}
		for _, file := range files {
			if within(file, filepath.Dir(headers)) || within(file, "/usr") {
				continue
			}
			if text, err := os.ReadFile(file); err != nil || macroBeforeInclude.Match(text) {
				return false
			}
		}
	}
	return true
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func within(file, folder string) bool {
	return strings.HasPrefix(file, folder+string(filepath.Separator))
}

package toolchain

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// ModuleError says that a scenario includes a header which its ndnSIM does not have.
type ModuleError struct {
	Module  string // empty if no module is known to have the header
	Header  string // as "ns3/wifi-module.h"
	Library string
}

func (e *ModuleError) Error() string {
	if e.Module == "" {
		return fmt.Sprintf("the scenario includes %s, which no module of your ndnSIM (%s) has", e.Header, e.Library)
	}
	return fmt.Sprintf("the scenario includes %s, but your ndnSIM (%s) lacks the %s module; "+
		"configure it with that module in --enable-modules, or without that option, and build it again", e.Header, e.Library, e.Module)
}

var makeWord = regexp.MustCompile(`(?:\\[ #]|\S)+`)

// includedFiles lists, for each source file, itself and all that it includes. A header
// that is found nowhere stands as it was written.
func includedFiles(ctx context.Context, options []string) ([][]string, error) {
	// A user's own -MD or -MF would send the list elsewhere.
	var argv []string
	for i := 0; i < len(options); i++ {
		if slices.Contains([]string{"-MF", "-MT", "-MQ"}, options[i]) {
			i++
		} else if !strings.HasPrefix(options[i], "-M") {
			argv = append(argv, options[i])
		}
	}
	argv = slices.Concat(compiler(), argv, []string{"-M", "-MG"})
	// Compiling reports what else is wrong, and better.
	rules, _ := exec.CommandContext(ctx, argv[0], argv[1:]...).Output()
	var units [][]string
	unescape := strings.NewReplacer(`\ `, " ", `\#`, "#", "$$", "$")
	for rule := range strings.Lines(strings.ReplaceAll(string(rules), "\\\n", " ")) {
		_, list, _ := strings.Cut(rule, ": ")
		var files []string
		for _, word := range makeWord.FindAllString(list, -1) {
			files = append(files, filepath.Clean(unescape.Replace(word)))
		}
		units = append(units, files)
	}
	return units, context.Cause(ctx)
}

// checkModules finds the first ns-3 header that is missing, that comes from another
// ns-3, or that is left over from a module which is no longer built.
func (b Build) checkModules(headers string, files []string) error {
	own, err := os.Stat(filepath.Join(headers, "ns3"))
	if err != nil {
		return err
	}
	for _, file := range files {
		folder, name := filepath.Dir(file), filepath.Base(file)
		if filepath.Base(folder) != "ns3" {
			continue
		}
		module, whole := strings.CutSuffix(name, "-module.h")
		if info, err := os.Stat(folder); err == nil && os.SameFile(info, own) {
			if !whole || exists(b.moduleLibrary(module)) {
				continue
			}
		} else if exists(file) && !exists(filepath.Join(folder, "core-module.h")) {
			continue // the user's own folder of that name
		} else if exists(filepath.Join(headers, "ns3", name)) {
			return fmt.Errorf("%s belongs to another ns-3 than your ndnSIM's; take its folder off the include path", file)
		}
		if !whole {
			module = moduleOf(name, filepath.Join(headers, "..", "src"), folder)
		}
		return &ModuleError{module, "ns3/" + name, b.Library}
	}
	return nil
}

func (b Build) moduleLibrary(module string) string {
	return filepath.Join(filepath.Dir(b.Library), strings.Replace(filepath.Base(b.Library), "ndnSIM", module, 1))
}

// moduleOf looks for a header in the modules of a source tree, and then in the
// lists of the ns-3 that it was found in.
func moduleOf(header, sources, foundIn string) string {
	modules, _ := os.ReadDir(sources)
	for _, module := range modules {
		for _, folder := range []string{"model", "helper", "utils"} {
			if exists(filepath.Join(sources, module.Name(), folder, header)) {
				return module.Name()
			}
		}
	}
	lists, _ := os.ReadDir(foundIn)
	for _, list := range lists {
		if module, ok := strings.CutSuffix(list.Name(), "-module.h"); ok {
			text, _ := os.ReadFile(filepath.Join(foundIn, list.Name()))
			if bytes.Contains(text, []byte(`"`+header+`"`)) || bytes.Contains(text, []byte("/"+header+">")) {
				return module
			}
		}
	}
	return ""
}

package toolchain

import (
	"bytes"
	"context"
	"debug/elf"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"decider/internal/fault"
)

// Program is what a user's compiled scenario tells of itself.
type Program struct {
	Path string
	// Needs is the name of its ndnSIM library. It is empty for any other program.
	Needs string
	// Sanitizer is the library of the address sanitizer, which has to be loaded first.
	Sanitizer string
	// HasHelper says that our helper is linked in, and Installs that it calls decider::Install().
	HasHelper, Installs bool
	// static says that ndnSIM is linked into it.
	static         bool
	rpath, runpath []string
}

// ReadProgram examines a file. One that is no program, such as a script, needs nothing.
func ReadProgram(path string) Program {
	p := Program{Path: path}
	file, err := elf.Open(path)
	if err != nil {
		return p
	}
	defer func() { _ = file.Close() }()
	libraries, _ := file.ImportedLibraries()
	for _, library := range libraries {
		if parts := ndnSIMLibrary.FindStringSubmatch(filepath.Base(library)); parts != nil && parts[2] != "test" {
			p.Needs = library
		}
		if strings.HasPrefix(library, "libasan.") {
			p.Sanitizer = library
		}
	}
	if p.Needs == "" {
		p.static = holdsNdnSIM(file)
		return p
	}
	exported, _ := file.DynamicSymbols()
	all, _ := file.Symbols()
	for _, symbol := range slices.Concat(exported, all) {
		p.Installs = p.Installs || symbol.Name == "_ZN7decider7InstallEv"
		p.HasHelper = p.HasHelper || symbol.Name == "_ZN7decider8scenario7installEv"
	}
	p.rpath, p.runpath = p.searchPath(file, elf.DT_RPATH), p.searchPath(file, elf.DT_RUNPATH)
	return p
}

// holdsNdnSIM looks for the name of a class that only ndnSIM's own code has a use for. That
// outlasts stripping. A Go program has it too, from this very function.
func holdsNdnSIM(file *elf.File) bool {
	constants := file.Section(".rodata")
	if constants == nil || file.Section(".go.buildinfo") != nil {
		return false
	}
	text, _ := constants.Data()
	return bytes.Contains(text, []byte("N3ns33ndn13NullTransportE"))
}

func (p Program) searchPath(file *elf.File, tag elf.DynTag) []string {
	lists, _ := file.DynString(tag)
	here := filepath.Dir(p.Path)
	return filepath.SplitList(strings.NewReplacer("$ORIGIN", here, "${ORIGIN}", here).Replace(strings.Join(lists, ":")))
}

// Check refuses a program that we can never follow.
func (p Program) Check() error {
	if !p.static {
		return nil
	}
	return fault.Inputf("%s has ndnSIM linked into it statically, so Decider cannot take it over. "+
		"Configure ns-3 without --enable-static, and build the program again", p.Path)
}

// Surroundings are where a program is started.
type Surroundings struct {
	Dir string
	// LibraryPath is its LD_LIBRARY_PATH.
	LibraryPath string
	// NdnSIM is the folder that the user has named, if any.
	NdnSIM string
}

// Library finds the program's ndnSIM library: where the dynamic linker would, or else where
// its build took it from. It also reports whether the linker needs to be told the folder.
func (p Program) Library(ctx context.Context, s Surroundings) (path string, untold bool, err error) {
	if strings.Contains(p.Needs, "/") {
		return absolute(s.Dir, p.Needs), true, nil
	}
	in := func(folders []string) string {
		for _, folder := range folders {
			if path := filepath.Join(absolute(s.Dir, folder), p.Needs); exists(path) {
				return path
			}
		}
		return ""
	}
	told := filepath.SplitList(s.LibraryPath)
	if len(p.runpath) == 0 {
		told = slices.Concat(p.rpath, told)
	}
	if path := in(told); path != "" {
		return path, false, nil
	}
	// A RUNPATH serves the program, but not the libraries that ndnSIM's own need. And waf's
	// --run puts the tree's libraries before any that are installed.
	if path := in(slices.Concat(p.runpath, p.buildFolders())); path != "" {
		return path, true, nil
	}
	if path := p.installedLibrary(ctx); path != "" {
		return path, false, nil
	}
	for _, root := range placesFor(s.NdnSIM) {
		if path := in(libraryFolders(root)); path != "" {
			return path, true, nil
		}
	}
	return "", false, fault.Inputf("%s needs %s, which is neither in its build folder nor installed. "+
		"Name that ndnSIM's folder in DECIDER_NDNSIM, or its libraries' in LD_LIBRARY_PATH", p.Path, p.Needs)
}

// NdnSIM describes the ndnSIM of the library that Library has found.
func (p Program) NdnSIM(library string) (Installation, error) {
	found, err := ndnSIMAt(library)
	if err != nil {
		return found, fault.Inputf("%s cannot be taken over: %v", p.Path, err)
	}
	return found, nil
}

var (
	wafLibraryPaths = regexp.MustCompile(`(?m)^LIBPATH_\w*NDNSIM = (.*)`)
	pythonText      = regexp.MustCompile(`'([^']+)'`)
)

// buildFolders lists the folders of libraries in the waf build that holds the program: a
// tree's own, or those that a project of the scenario template was configured with.
func (p Program) buildFolders() (folders []string) {
	for dir := filepath.Dir(p.Path); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if exists(filepath.Join(dir, "ns3")) {
			folders = append(folders, filepath.Join(dir, "lib"), dir)
		}
		settings, _ := os.ReadFile(filepath.Join(dir, "c4che", "_cache.py"))
		for _, text := range pythonText.FindAllSubmatch(wafLibraryPaths.Find(settings), -1) {
			folders = append(folders, string(text[1]))
		}
	}
	return folders
}

func (p Program) installedLibrary(ctx context.Context) string {
	listing, _ := exec.CommandContext(ctx, "ldd", p.Path).Output()
	for line := range strings.Lines(string(listing)) {
		rest, found := strings.CutPrefix(strings.TrimSpace(line), p.Needs+" => /")
		if end := strings.LastIndex(rest, " ("); found && end > 0 {
			return "/" + rest[:end]
		}
	}
	return ""
}

func absolute(dir, path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(dir, path)
}

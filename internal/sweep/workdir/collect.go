package workdir

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"decider/internal/fault"
)

// above stands for .. in the path of a file that the program wrote outside its folder.
const above = "_up"

// Use is what the program did with the user's files.
type Use struct {
	// Read holds each file that it read, as it was before the run.
	Read     map[string]fs.FileInfo
	Warnings []string
}

// Collect moves what the program wrote into a folder.
func (d *Dir) Collect(into string) error {
	return filepath.WalkDir(d.top, func(path string, item fs.DirEntry, err error) error {
		if err != nil || item.IsDir() {
			return err
		}
		info, err := item.Info()
		if err != nil {
			return err
		}
		from := path
		switch e, staged := d.entries[path]; {
		case !staged:
		case e.kind == copied && Unchanged(e.staged, info), e.kind == linked && info.Mode()&fs.ModeSymlink != 0:
			return nil
		case e.kind == withheld && info.Mode()&fs.ModeSymlink != 0:
			if _, err := os.Lstat(e.vacant); errors.Is(err, fs.ErrNotExist) {
				return nil
			}
			from = e.vacant
		}
		delete(d.entries, path)
		name, err := filepath.Rel(d.Path, path)
		if err != nil {
			return err
		}
		to := into
		for part := range strings.SplitSeq(name, string(filepath.Separator)) {
			if part == ".." {
				part = above
			}
			to = filepath.Join(to, part)
		}
		return errors.Join(os.MkdirAll(filepath.Dir(to), 0o777), os.Rename(from, to))
	})
}

// Unchanged reports whether a file is still as it was.
func Unchanged(before, after fs.FileInfo) bool {
	return os.SameFile(before, after) && before.Size() == after.Size() && before.ModTime().Equal(after.ModTime())
}

// Use is valid after Collect. Where the file system hides what was read, a file counts
// if a word of the command names it. It is an error if the program wanted a file that
// was withheld.
func (d *Dir) Use(command []string) (Use, error) {
	use := Use{Read: map[string]fs.FileInfo{}}
	named := map[string]bool{}
	for _, path := range PathsIn(command) {
		named[filepath.Join(d.Path, path)] = true
	}
	if !d.seesReads && d.Inputs == nil {
		use.Warnings = append(use.Warnings, "the results folder's file system does not show which files the scenario reads; list them "+
			"under scenario.files ([] for none), so that it finds large ones and a change in one makes the runs stale")
	}
	for _, place := range slices.Sorted(maps.Keys(d.entries)) {
		e := d.entries[place]
		if used := named[place] || d.seesReads && wasUsed(place); !used || d.declares(e.source) {
			continue
		}
		now, err := os.Stat(e.source)
		switch {
		case e.kind == withheld:
			return use, fault.Inputf("the scenario wants %s, which is too large to copy for each run; list it under scenario.files", e.source)
		case e.kind == copied, err == nil && now.Mode().IsRegular() && Unchanged(e.info, now):
			use.Read[e.source] = e.info
		default:
			use.Warnings = append(use.Warnings, Shared(e.source))
		}
	}
	return use, nil
}

// Shared is the warning for a place outside the run's own folder.
func Shared(path string) string {
	return fmt.Sprintf("the scenario uses %s, which all runs share: what they write there is not kept apart, "+
		"and a file that they read there makes them stale only if scenario.files lists it", path)
}

// declares reports whether the user has listed the path, or something in it or around it.
func (d *Dir) declares(path string) bool {
	const separator = string(filepath.Separator)
	return slices.ContainsFunc(d.Inputs, func(input string) bool {
		return strings.HasPrefix(input+separator, path+separator) || strings.HasPrefix(path, input+separator)
	})
}

// PathsIn returns what may be paths in a command: its words, and the values of its flags.
func PathsIn(command []string) []string {
	var paths []string
	for _, word := range command {
		paths = append(paths, word)
		if _, value, ok := strings.Cut(word, "="); ok && value != "" {
			paths = append(paths, value)
		}
	}
	return paths
}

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

const separator = string(filepath.Separator)

// Use is what the program did with the user's files.
type Use struct {
	// Read holds each file that it read, as it was before the run.
	Read map[string]fs.FileInfo
	// Listed holds the names that were in each folder that it listed.
	Listed   map[string][]string
	Warnings []string
}

// Collect moves what the program wrote into a folder.
func (d *Dir) Collect(into string) error { return d.collect(d.top, d.top, into) }

// collect takes the files under from, which the program saw at place.
func (d *Dir) collect(from, place, into string) error {
	return filepath.WalkDir(from, func(path string, item fs.DirEntry, err error) error {
		if err != nil || item.IsDir() {
			return err
		}
		info, err := item.Info()
		if err != nil {
			return err
		}
		isLink := info.Mode()&fs.ModeSymlink != 0
		e, staged := d.entries[path]
		switch {
		case !staged:
		case e.kind == copied && Unchanged(e.staged, info), e.kind == linked && isLink:
			return nil
		case e.kind == withheld && isLink && !exists(e.aside):
			return nil
		case e.kind == withheld && isLink:
			return d.collect(e.aside, path, into)
		}
		name, err := filepath.Rel(d.Path, place+strings.TrimPrefix(path, from))
		if err != nil {
			return err
		}
		to := into
		for part := range strings.SplitSeq(name, separator) {
			if part == ".." {
				part = above
			}
			to = filepath.Join(to, part)
		}
		return errors.Join(os.MkdirAll(filepath.Dir(to), 0o777), os.Rename(path, to))
	})
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// Unchanged reports whether a file is still as it was.
func Unchanged(before, after fs.FileInfo) bool {
	return os.SameFile(before, after) && before.Size() == after.Size() && before.ModTime().Equal(after.ModTime())
}

// Missed returns the paths from Path that the program has reached for and that were
// withheld. It has to start again in a folder that has them.
func (d *Dir) Missed() (paths []string) {
	for place, e := range d.entries {
		// A large file that it writes is an earlier run's trace.
		oldTrace := e.isLarge() && e.written(place)
		if e.kind == withheld && e.used() && !d.needed[place] && !oldTrace {
			path, _ := filepath.Rel(d.Path, place) // both are absolute
			paths = append(paths, path)
		}
	}
	slices.Sort(paths)
	return paths
}

// Use is valid before Collect. Where the file system hides what was read, a copy counts
// if it is named, or was needed by itself or with its folder. It is an error if the
// program wanted something that is withheld.
func (d *Dir) Use() (Use, error) {
	use := Use{Read: map[string]fs.FileInfo{}, Listed: map[string][]string{}}
	named := map[string]bool{}
	for _, path := range d.Named {
		named[filepath.Join(d.Path, path)] = true
	}
	if !d.seesReads && d.Inputs == nil {
		use.Warnings = append(use.Warnings, "the results folder's file system does not show which files the scenario reads; list them "+
			"under scenario.files ([] for none), so that a change in one makes the runs stale")
	}
	for place, l := range d.listings {
		if d.seesReads && wasUsed(place) && !d.isInput(l.source) {
			use.Listed[l.source] = l.names
		}
	}
	for _, place := range slices.Sorted(maps.Keys(d.entries)) {
		e := d.entries[place]
		likely := named[place] && !e.written(place) && (e.kind != withheld || e.witness == "")
		if e.witness == "" && d.cameLater(place) {
			likely = true
		}
		if d.needed[place] && e.kind == copied && e.isLarge() {
			use.Warnings = append(use.Warnings, fmt.Sprintf("%s is large, and is copied for each run; if the scenario only reads it, list it under scenario.files", e.source))
		}
		switch {
		case !e.used() && !likely, d.declares(e.source), e.kind == withheld && e.written(place):
		case e.kind == withheld:
			return use, fault.Inputf("the scenario wants %s, which could not be copied for it; if it can be read, list it under scenario.files", e.source)
		case e.info.Mode().IsRegular():
			use.Read[e.source] = e.info
		case !e.info.IsDir():
			use.Warnings = append(use.Warnings, Shared(e.source))
		}
	}
	return use, nil
}

// cameLater reports whether the place, or a folder around it, is staged because it was missed.
func (d *Dir) cameLater(place string) bool {
	return d.needed[place] || place != d.top && d.cameLater(filepath.Dir(place))
}

func (e entry) isLarge() bool { return !e.info.IsDir() && e.info.Size() > maxBytes }

// written reports whether the program has put a file of its own in the entry's place.
func (e entry) written(place string) bool {
	if e.kind == withheld && !e.info.IsDir() && exists(e.aside) {
		return true
	}
	now, err := os.Lstat(place)
	return err == nil && now.Mode().IsRegular() && (e.kind != copied || !Unchanged(e.staged, now))
}

// Shared is the warning for a place outside the run's own folder.
func Shared(path string) string {
	return fmt.Sprintf("the scenario uses %s, which all runs share: what they write there is not kept apart, "+
		"and a file that they read there makes them stale only if scenario.files lists it", path)
}

// isInput reports whether the user has listed the path, or a folder around it.
func (d *Dir) isInput(path string) bool {
	return slices.ContainsFunc(d.Inputs, func(input string) bool { return strings.HasPrefix(path+separator, input+separator) })
}

// declares also does so for a folder in which something is listed.
func (d *Dir) declares(path string) bool {
	return d.isInput(path) || slices.ContainsFunc(d.Inputs, func(input string) bool { return strings.HasPrefix(input, path+separator) })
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

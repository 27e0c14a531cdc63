// Package workdir gives one run of a user's program a working folder of its own,
// in which relative paths find what they find in the user's folder. Afterwards it
// tells what the program wrote there from what it read.
package workdir

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// What one run may cost in copying. Folders nearest the top are served first.
const (
	maxEntries = 1000
	maxBytes   = 64 << 20
	// levelsUp is how many folders above the user's a path may climb.
	levelsUp = 3
)

// longAgo is the access time of all that is staged, so that any use shows.
var longAgo = time.Unix(1, 0)

type kind int

const (
	// copied files may be read or overwritten.
	copied kind = iota
	// linked files and folders are the user's own.
	linked
	// withheld files are too large to copy. Most are an earlier run's traces, which a
	// link would let the program overwrite. Theirs leads to a vacant place instead.
	withheld
)

type entry struct {
	kind   kind
	source string
	info   fs.FileInfo // of the source
	staged fs.FileInfo // of a copy
	vacant string
}

// Source is the user's folder.
type Source struct {
	Dir string
	// Inputs are files and folders that the user says are only read.
	Inputs []string
	// Omit picks folders whose contents the program cannot need.
	Omit func(dir string) bool
}

// Dir is a staged working folder.
type Dir struct {
	// Path is where the program starts.
	Path string

	Source
	scratch, top string
	entries      map[string]entry // by staged path
	seesReads    bool
	spent        struct{ entries, bytes int64 }
	opened       map[string]bool // real paths, against cycles of links
}

// Stage fills scratch, an empty folder that the caller removes afterwards.
func Stage(scratch string, s Source) (*Dir, error) {
	d := &Dir{Source: s, scratch: scratch, top: filepath.Join(scratch, "top"), entries: map[string]entry{}, opened: map[string]bool{}}
	// As the system does, let .. be the parent of what a link leads to.
	resolved, err := filepath.EvalSymlinks(s.Dir)
	if err != nil {
		return nil, err
	}
	if err := d.stageParents(resolved); err != nil {
		return nil, err
	}
	d.seesReads, d.opened[resolved] = showsReads(scratch), true
	for queue := [][2]string{{s.Dir, d.Path}}; len(queue) > 0; queue = queue[1:] {
		below, err := d.stageFolder(queue[0][0], queue[0][1])
		if err != nil {
			return nil, err
		}
		queue = append(queue, below...)
	}
	return d, nil
}

// stageParents makes the folders down to Path, with links to all else that they hold.
func (d *Dir) stageParents(dir string) error {
	above := dir
	for range levelsUp {
		above = filepath.Dir(above)
	}
	down, err := filepath.Rel(above, dir)
	if err != nil {
		return err
	}
	d.Path = filepath.Join(d.top, down)
	if err := os.MkdirAll(d.Path, 0o777); err != nil {
		return err
	}
	for at := d.Path; at != d.top; at, dir = filepath.Dir(at), filepath.Dir(dir) {
		siblings, _ := os.ReadDir(filepath.Dir(dir)) // the program could not list it either
		if len(siblings) > maxEntries {
			break
		}
		for _, sibling := range siblings {
			source := filepath.Join(filepath.Dir(dir), sibling.Name())
			if info, err := os.Stat(source); err == nil && source != dir {
				if err := d.link(filepath.Join(filepath.Dir(at), sibling.Name()), entry{kind: linked, source: source, info: info}); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// stageFolder returns the folders in this one, each with its place.
func (d *Dir) stageFolder(source, place string) (below [][2]string, err error) {
	listed, err := os.ReadDir(source)
	if place != d.Path {
		resolved, _ := filepath.EvalSymlinks(source)
		if err != nil || d.opened[resolved] || d.spent.entries+int64(len(listed)) > maxEntries {
			return nil, d.link(place, entry{kind: linked, source: source})
		}
		d.opened[resolved], err = true, os.Mkdir(place, 0o777)
	}
	if err != nil {
		return nil, err
	}
	d.spent.entries += int64(len(listed))
	var found []entry
	for _, item := range listed {
		path := filepath.Join(source, item.Name())
		if info, err := os.Stat(path); err == nil {
			found = append(found, entry{source: path, info: info})
		}
	}
	slices.SortStableFunc(found, func(a, b entry) int { return cmp.Compare(a.info.Size(), b.info.Size()) })
	for _, e := range found {
		to := filepath.Join(place, e.info.Name())
		switch isDir := e.info.IsDir(); {
		case isDir && d.Omit(e.source):
			err = os.Mkdir(to, 0o777)
		case slices.Contains(d.Inputs, e.source), isDir && strings.HasPrefix(e.info.Name(), "."), !isDir && !e.info.Mode().IsRegular():
			e.kind = linked
			err = d.link(to, e)
		case isDir:
			below = append(below, [2]string{e.source, to})
		default:
			err = d.stageFile(to, e)
		}
		if err != nil {
			return nil, err
		}
	}
	return below, nil
}

func (d *Dir) stageFile(to string, e entry) error {
	from, err := os.Open(e.source)
	if err == nil {
		defer func() { _ = from.Close() }()
	}
	switch {
	case err != nil || isMachineCode(from):
		e.kind = linked
		return d.link(to, e)
	case d.spent.bytes+e.info.Size() > maxBytes:
		e.kind, e.vacant = withheld, filepath.Join(d.scratch, strconv.Itoa(len(d.entries)))
		return d.link(to, e)
	}
	d.spent.bytes += e.info.Size()
	file, err := os.OpenFile(to, os.O_WRONLY|os.O_CREATE|os.O_EXCL, e.info.Mode().Perm())
	if err != nil {
		return err
	}
	_, err = io.Copy(file, from)
	if err := errors.Join(err, file.Close(), os.Chtimes(to, longAgo, e.info.ModTime())); err != nil {
		return err
	}
	e.staged, err = os.Stat(to)
	d.entries[to] = e
	return err
}

// isMachineCode spots programs, libraries and object files, which no scenario writes.
func isMachineCode(file io.ReaderAt) bool {
	head := make([]byte, 8)
	_, _ = file.ReadAt(head, 0) // a shorter file is none
	return bytes.HasPrefix(head, []byte("\x7fELF")) || bytes.Equal(head, []byte("!<arch>\n"))
}

func (d *Dir) link(place string, e entry) error {
	target := e.source
	if e.kind == withheld {
		target = e.vacant
	}
	if err := os.Symlink(target, place); err != nil {
		return err
	}
	d.entries[place] = e
	forgetUse(place)
	return nil
}

// showsReads tries whether the file system keeps access times.
func showsReads(dir string) bool {
	file, link := filepath.Join(dir, "probe"), filepath.Join(dir, "probe-link")
	if errors.Join(os.WriteFile(file, []byte("x"), 0o600), os.Symlink(file, link)) != nil {
		return false
	}
	forgetUse(file)
	forgetUse(link)
	if wasUsed(file) || wasUsed(link) {
		return false
	}
	_, err := os.ReadFile(link)
	return err == nil && wasUsed(file) && wasUsed(link)
}

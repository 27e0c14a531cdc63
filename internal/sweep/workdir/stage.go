// Package workdir gives one run of a user's program a working folder of its own,
// in which relative paths find what they find in the user's folder. Afterwards it
// tells what the program wrote there from what it read.
//
// A link to a file of the user's would let the program overwrite it. So what is not
// copied is withheld, and a program that reaches for it is started again with a copy.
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
)

// What is copied unasked. Folders nearest the top are served first.
const (
	maxEntries = 1000
	maxBytes   = 64 << 20
)

const (
	// maxListed is the most entries of a folder of inputs that are staged one by one.
	maxListed = 20 * maxEntries
	// levelsUp is how many folders above the user's a path may climb.
	levelsUp = 3
)

type kind int

const (
	// copied files may be read or overwritten.
	copied kind = iota
	// linked ones are the user's own: programs, devices, and inputs too large to copy.
	linked
	// withheld files and folders lead to a vacant place, which takes what is written.
	withheld
)

type entry struct {
	kind   kind
	source string
	info   fs.FileInfo // of the source
	staged fs.FileInfo // of a copy
	// aside is a withheld entry's vacant place. For a copy it is a second name, which
	// shows a read even after the program has removed or replaced the file.
	aside string
	// witness is the path whose access time shows a use. It is empty if none does.
	witness string
}

// listing is a staged folder, as it was in the user's.
type listing struct {
	source string
	names  []string
}

// Source is the user's folder.
type Source struct {
	Dir string
	// Inputs are files and folders that the user says are only read.
	Inputs []string
	// Named are the paths from Dir that the command may hold.
	Named []string
	// Needed are those that Missed has returned. They are copied whatever their size.
	Needed []string
	// Omit picks folders whose contents the program cannot need.
	Omit func(dir string) bool
}

// Dir is a staged working folder.
type Dir struct {
	// Path is where the program starts.
	Path string

	Source
	scratch, top string
	seesReads    bool   // scratch keeps access times
	relay        string // where it does not, the folder that links lead through
	// These are keyed by staged paths.
	entries  map[string]entry
	listings map[string]listing
	needed   map[string]bool
	wanted   map[string]bool // named, needed or an input, with the folders that lead there
	// places gives the staged path of each real folder, against cycles of links.
	places map[string]string
}

// allowance is what may still be copied unasked.
type allowance struct{ entries, bytes int64 }

// folder is one that is yet to be staged.
type folder struct {
	entry
	place string
	left  *allowance
}

// Stage fills scratch, an empty folder.
func Stage(scratch string, s Source) (*Dir, error) { return stage(scratch, s, showsReads(scratch)) }

func stage(scratch string, s Source, seesReads bool) (*Dir, error) {
	d := &Dir{
		Source: s, scratch: scratch, top: filepath.Join(scratch, "top"), seesReads: seesReads,
		entries: map[string]entry{}, listings: map[string]listing{}, needed: map[string]bool{}, wanted: map[string]bool{}, places: map[string]string{},
	}
	if !seesReads {
		d.relay = newRelay()
	}
	if err := d.fill(); err != nil {
		d.Close()
		return nil, err
	}
	return d, nil
}

// Close removes all that was staged, and what has not been collected.
func (d *Dir) Close() { _ = errors.Join(os.RemoveAll(d.relay), os.RemoveAll(d.scratch)) }

func (d *Dir) fill() error {
	queue, err := d.descend()
	if err != nil {
		return err
	}
	for _, path := range d.Needed {
		d.needed[filepath.Join(d.Path, path)] = true
	}
	for _, path := range slices.Concat(d.Named, d.Needed) {
		d.want(path)
	}
	for _, input := range d.Inputs {
		if path, err := filepath.Rel(d.Dir, input); err == nil {
			d.want(path)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		below, err := d.stageFolder(queue[0])
		if err != nil {
			return err
		}
		queue = append(queue, below...)
	}
	for place := range d.listings {
		forgetUse(place)
	}
	return nil
}

func (d *Dir) want(path string) {
	for place := filepath.Join(d.Path, path); strings.HasPrefix(place, d.top); place = filepath.Dir(place) {
		d.wanted[place] = true
	}
}

// descend makes the folders down to Path, and returns them from Path upwards. Nothing in
// those above Path is copied unasked.
func (d *Dir) descend() ([]folder, error) {
	// As the system does, let .. be the parent of what a link leads to.
	dir, err := filepath.EvalSymlinks(d.Dir)
	if err != nil {
		return nil, err
	}
	highest := dir
	for range levelsUp {
		highest = filepath.Dir(highest)
	}
	down, err := filepath.Rel(highest, dir)
	if err != nil {
		return nil, err
	}
	d.Path = filepath.Join(d.top, down)
	d.places[dir] = d.Path
	folders := []folder{{entry{source: d.Dir}, d.Path, &allowance{maxEntries, maxBytes}}}
	for place := d.Path; place != d.top; {
		place, dir = filepath.Dir(place), filepath.Dir(dir)
		d.places[dir] = place
		folders = append(folders, folder{entry{source: dir}, place, &allowance{bytes: -1}})
	}
	return folders, os.MkdirAll(d.Path, 0o777)
}

// stageFolder returns the folders in this one.
func (d *Dir) stageFolder(f folder) (below []folder, err error) {
	listed, err := os.ReadDir(f.source)
	fits := int64(len(listed)) <= f.left.entries
	switch {
	case f.place == d.Path && err != nil:
		return nil, err
	case f.place == d.Path:
	case f.info == nil: // it is above Path
		if len(listed) > maxEntries {
			listed = slices.DeleteFunc(listed, func(item fs.DirEntry) bool { return !d.wanted[filepath.Join(f.place, item.Name())] })
		}
	case err != nil, !fits && !d.wanted[f.place], len(listed) > maxListed && d.declares(f.source):
		return nil, d.withhold(f.place, f.entry)
	default:
		resolved, _ := filepath.EvalSymlinks(f.source)
		if staged, again := d.places[resolved]; again {
			return nil, d.link(f.place, staged, entry{kind: linked, source: f.source, info: f.info})
		}
		d.places[resolved] = f.place
		if err := os.Mkdir(f.place, 0o777); err != nil {
			return nil, err
		}
		if !fits {
			f.left = &allowance{bytes: maxBytes}
		}
	}
	f.left.entries -= int64(len(listed))
	return d.stageEntries(f, listed)
}

func (d *Dir) stageEntries(f folder, listed []fs.DirEntry) (below []folder, err error) {
	var found []entry
	var names []string
	for _, item := range listed {
		path := filepath.Join(f.source, item.Name())
		names = append(names, item.Name())
		if info, err := os.Stat(path); err == nil {
			found = append(found, entry{source: path, info: info})
		}
	}
	d.listings[f.place] = listing{f.source, names}
	slices.SortStableFunc(found, func(a, b entry) int { return cmp.Compare(a.info.Size(), b.info.Size()) })
	for _, e := range found {
		to := filepath.Join(f.place, e.info.Name())
		unasked := f.left.bytes < 0 || strings.HasPrefix(e.info.Name(), ".")
		switch {
		case strings.HasPrefix(d.Path+separator, to+separator): // it leads to Path
		case e.info.Mode().IsRegular():
			err = d.stageFile(to, e, f.left)
		case !e.info.IsDir():
			e.kind = linked
			err = d.link(to, e.source, e)
		case unasked && !d.wanted[to]:
			err = d.withhold(to, e)
		case d.Omit(e.source) && !d.declares(e.source):
			err = os.Mkdir(to, 0o777)
		case unasked:
			below = append(below, folder{e, to, &allowance{entries: -1}})
		default:
			below = append(below, folder{e, to, f.left})
		}
		if err != nil {
			return nil, err
		}
	}
	return below, nil
}

func (d *Dir) stageFile(to string, e entry, left *allowance) error {
	asked := d.needed[to] || d.wanted[to] && e.info.Size() <= maxBytes
	if left.bytes < 0 && !d.wanted[to] {
		return d.withhold(to, e)
	}
	from, err := os.Open(e.source)
	if err != nil {
		return d.withhold(to, e)
	}
	defer func() { _ = from.Close() }()
	switch {
	case isMachineCode(from):
		e.kind = linked
		return d.link(to, e.source, e)
	case asked:
	case e.info.Size() > left.bytes:
		return d.withhold(to, e)
	default:
		left.bytes -= e.info.Size()
	}
	file, err := os.OpenFile(to, os.O_WRONLY|os.O_CREATE|os.O_EXCL, e.info.Mode().Perm())
	if err != nil {
		return err
	}
	_, err = io.Copy(file, from)
	if err := errors.Join(err, file.Close(), os.Chtimes(to, longAgo, e.info.ModTime())); err != nil {
		return err
	}
	e.aside = d.newAside()
	if os.Link(to, e.aside) != nil {
		e.aside = to // this file system has no hard links
	}
	if d.seesReads {
		e.witness = e.aside
	}
	e.staged, err = os.Stat(to)
	d.entries[to] = e
	return err
}

func (d *Dir) newAside() string { return filepath.Join(d.scratch, strconv.Itoa(len(d.entries))) }

// withhold takes the user's word that an input is only read, and links it.
func (d *Dir) withhold(place string, e entry) error {
	if d.isInput(e.source) || e.info.IsDir() && d.wanted[place] && d.declares(e.source) {
		e.kind = linked
		return d.link(place, e.source, e)
	}
	e.kind, e.aside = withheld, d.newAside()
	if e.info.IsDir() {
		if err := os.Mkdir(e.aside, 0o777); err != nil {
			return err
		}
	}
	return d.link(place, e.aside, e)
}

// isMachineCode spots programs, libraries and object files, which no scenario writes.
func isMachineCode(file io.ReaderAt) bool {
	head := make([]byte, 8)
	_, _ = file.ReadAt(head, 0) // a shorter file is none
	return bytes.HasPrefix(head, []byte("\x7fELF")) || bytes.Equal(head, []byte("!<arch>\n"))
}

func (d *Dir) link(place, target string, e entry) error {
	if d.relay != "" {
		e.witness = filepath.Join(d.relay, strconv.Itoa(len(d.entries)))
		if err := os.Symlink(target, e.witness); err != nil {
			return err
		}
		target = e.witness
	} else if d.seesReads {
		e.witness = place
	}
	if err := os.Symlink(target, place); err != nil {
		return err
	}
	d.entries[place] = e
	forgetUse(e.witness)
	return nil
}

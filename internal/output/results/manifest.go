package results

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"decider/internal/fault"
	"decider/internal/model"
)

const manifestFile = "manifest.json"

// manifest lists the runs of the last experiment begun in a folder, in order.
// The folder may also hold runs of earlier ones.
type manifest struct {
	Format int     `json:"format"`
	Runs   []Entry `json:"runs"`
}

// Entry is a run that an experiment asks for.
type Entry struct {
	Name        string `json:"name"`
	Fingerprint string `json:"fingerprint"`
}

func (f *Folder) manifest() (manifest, error) {
	var m manifest
	file := filepath.Join(f.Dir, manifestFile)
	if err := readVersioned(file, &m, &m.Format); err != nil {
		return m, err
	}
	for _, e := range m.Runs {
		if !validName.MatchString(e.Name) {
			return m, fault.Inputf("%s is %w: %q is no run's name", file, errDamaged, e.Name)
		}
	}
	return m, nil
}

// Needs is what a stored run must have kept, to be used again.
type Needs struct{ Log, Contents bool }

// Meets reports whether the entry's stored run has what is needed.
func (f *Folder) Meets(e Entry, r Record, needs Needs) bool {
	return (r.HasContents || !needs.Contents) && (!needs.Log || exists(filepath.Join(f.Dir, logFile(e.Name))))
}

// Begin makes entries the folder's experiment. It returns, for each, the stored
// run that can stand for it, or nil. Stale runs that are in the way move to a
// numbered folder.
func (f *Folder) Begin(entries []Entry, needs Needs, hashes *Fingerprinter) ([]*Record, error) {
	stored := make([]*Record, len(entries))
	var stale []string
	for i, e := range entries {
		r, err := f.load(e, hashes)
		switch {
		case errors.Is(err, errStale) || errors.Is(err, errDamaged):
			stale = append(stale, e.Name)
		case errors.Is(err, fs.ErrNotExist):
			// A log or files without their record cannot be shown to belong to this run.
			if exists(filepath.Join(f.Dir, logFile(e.Name))) || exists(filepath.Join(f.Dir, filesDir(e.Name))) {
				stale = append(stale, e.Name)
			}
		case err != nil:
			return nil, err
		case f.Meets(e, r, needs):
			r.Order = i
			stored[i] = &r
		}
	}
	if err := f.setAside(stale); err != nil {
		return nil, err
	}
	return stored, writeJSON(f.Dir, manifestFile, manifest{FormatVersion, entries})
}

// setAside moves runs to stale/N, which is itself a results folder.
func (f *Folder) setAside(names []string) error {
	if len(names) == 0 {
		return nil
	}
	var aside string
	for n := 1; aside == "" || exists(filepath.Join(f.Dir, aside)); n++ {
		aside = filepath.Join("stale", strconv.Itoa(n))
	}
	moved := manifest{Format: FormatVersion}
	for _, name := range names {
		var r Record
		if readVersioned(filepath.Join(f.Dir, recordFile(name)), &r, &r.Format) == nil {
			moved.Runs = append(moved.Runs, Entry{name, r.Fingerprint})
		}
	}
	if err := writeJSON(f.Dir, filepath.Join(aside, manifestFile), moved); err != nil {
		return err
	}
	for _, name := range names {
		for _, file := range []string{recordFile(name), logFile(name), filesDir(name)} {
			from, to := filepath.Join(f.Dir, file), filepath.Join(f.Dir, aside, file)
			if !exists(from) {
				continue
			}
			if err := errors.Join(os.MkdirAll(filepath.Dir(to), 0o777), os.Rename(from, to)); err != nil {
				return err
			}
		}
	}
	f.notify(fmt.Sprintf("Moved stored runs that do not match today's settings, input files or code to %s (%d in all).",
		filepath.Join(f.Dir, aside), len(names)))
	return nil
}

// Records returns the finished runs of the last experiment, in its order.
func (f *Folder) Records() ([]Record, error) {
	m, err := f.manifest()
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var records []Record
	for i, e := range m.Runs {
		r, err := f.Load(e)
		if errors.Is(err, fs.ErrNotExist) || errors.Is(err, errStale) {
			continue
		}
		if err != nil {
			return nil, err
		}
		r.Order = i
		records = append(records, r)
	}
	if len(records) == 0 {
		return nil, fault.Inputf("%s holds no finished run", f.Dir)
	}
	if len(records) < len(m.Runs) {
		f.notify(fmt.Sprintf("Only %d of the experiment's %d runs have finished; repeat its command to run the rest.", len(records), len(m.Runs)))
	}
	return records, nil
}

// Store makes runs that finished elsewhere the folder's experiment, and returns
// them as stored. Each needs only its Run, Result, EngineVersion and WallSeconds.
func (f *Folder) Store(records []Record) ([]Record, error) {
	entries := make([]Entry, len(records))
	seen := map[string]int{}
	for i, r := range records {
		r, err := r.Detailed()
		if err != nil {
			return nil, err
		}
		name := Name(r.Run)
		seen[name]++
		if seen[name] > 1 {
			name += "-" + strconv.Itoa(seen[name])
		}
		// What such a run depends on is unknown, so only an equal result is the same run.
		entries[i] = Entry{name, hashOf(r.Run, r.EngineVersion, r.Result)}
	}
	stored, err := f.Begin(entries, Needs{}, nil)
	if err != nil {
		return nil, err
	}
	kept := make([]Record, len(records))
	for i, r := range records {
		if stored[i] != nil {
			kept[i] = *stored[i]
			continue
		}
		if r, err = r.Detailed(); err != nil {
			return nil, err
		}
		r.Order, r.ToolVersion = i, model.Version
		if kept[i], err = f.Save(entries[i], r); err != nil {
			return nil, err
		}
	}
	return kept, nil
}

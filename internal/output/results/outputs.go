package results

import (
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

func filesDir(name string) string  { return filepath.Join("files", name) }
func failedDir(name string) string { return filepath.Join("failed", name) }

// Outputs is what a run writes besides its record. None of it shows in the results
// folder before Commit.
type Outputs struct {
	log              *Draft // nil unless one is wanted
	dir, name, draft string
}

// NewOutputs starts the outputs of the run with that name. Defer their Discard.
func (f *Folder) NewOutputs(name string, log bool) (*Outputs, error) {
	dir, err := filepath.Abs(f.Dir)
	o := &Outputs{dir: dir, name: name, draft: filepath.Join(dir, draftsDir, rand.Text())}
	if err == nil && log {
		o.log, err = NewDraft(f.Dir, logFile(name))
	}
	return o, err
}

// Rename makes them the outputs of the run with that name.
func (o *Outputs) Rename(name string) {
	o.name = name
	if o.log != nil {
		o.log.path = filepath.Join(o.dir, logFile(name))
	}
}

// Restart drops the log and the files, for a run that begins again.
func (o *Outputs) Restart() error {
	if o.log != nil {
		o.log.Reset(o.log.file)
		if _, err := o.log.file.Seek(0, io.SeekStart); err != nil {
			return err
		}
		if err := o.log.file.Truncate(0); err != nil {
			return err
		}
	}
	return os.RemoveAll(o.files())
}

// Log takes the decision log. It is nil unless one is wanted.
func (o *Outputs) Log() io.Writer {
	if o.log == nil {
		return nil
	}
	return o.log
}

// LogErr reports a failure to write the log, as on a full disk.
func (o *Outputs) LogErr() error {
	if o.log == nil || o.log.Flush() == nil {
		return nil
	}
	return o.log.Commit()
}

func (o *Outputs) files() string { return filepath.Join(o.draft, "files") }

// Folder makes the folder for the run's own files.
func (o *Outputs) Folder() (string, error) { return o.files(), os.MkdirAll(o.files(), 0o777) }

// Scratch makes a private folder that lasts until Discard, on Folder's file system.
func (o *Outputs) Scratch() (string, error) {
	if err := os.MkdirAll(o.draft, 0o777); err != nil {
		return "", err
	}
	return os.MkdirTemp(o.draft, "")
}

// Commit puts the log and the files in place.
func (o *Outputs) Commit() error {
	if o.log != nil {
		if err := o.log.Commit(); err != nil {
			return err
		}
	}
	_ = os.RemoveAll(filepath.Join(o.dir, failedDir(o.name))) // an earlier attempt's, which does no harm
	_ = os.Remove(filepath.Join(o.dir, failedDir("")))
	if !exists(o.files()) {
		return nil
	}
	return o.moveFiles(filesDir(o.name))
}

// KeepFailed keeps the files of a run that failed, and returns their folder if there is one.
func (o *Outputs) KeepFailed() string {
	if !exists(o.files()) || o.moveFiles(failedDir(o.name)) != nil {
		return ""
	}
	return filepath.Join(o.dir, failedDir(o.name))
}

// moveFiles replaces those of an earlier go at the same run, and never leaves a part of them.
func (o *Outputs) moveFiles(name string) error {
	to := filepath.Join(o.dir, name)
	if err := os.Rename(to, filepath.Join(o.draft, "replaced")); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return errors.Join(os.MkdirAll(filepath.Dir(to), 0o777), os.Rename(o.files(), to))
}

// Discard drops all that was not kept.
func (o *Outputs) Discard() {
	if o.log != nil {
		o.log.Discard()
	}
	_ = os.RemoveAll(o.draft) // the next command tries again
}

package results

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/gofrs/flock"

	"decider/internal/fault"
)

const (
	lockFile  = ".decider.lock"
	lockRetry = 100 * time.Millisecond
)

// Folder is a results folder. Its methods for single runs are safe for concurrent use.
type Folder struct {
	Dir    string
	notify func(string)
	lock   *flock.Flock
}

// Exists reports whether dir has been used as a results folder.
func Exists(dir string) bool {
	return exists(filepath.Join(dir, lockFile)) || exists(filepath.Join(dir, manifestFile))
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// Open makes dir if need be, and holds it until Close, waiting for any other
// command that does. notify gets what the user should know.
func Open(ctx context.Context, dir string, notify func(string)) (*Folder, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fault.Inputf("cannot keep results in %s: %w", dir, err)
	}
	// NFS grants an exclusive lock only on a file that is open for writing.
	lock := flock.New(filepath.Join(dir, lockFile), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	locked, err := lock.TryLock()
	switch {
	case hasNoLocks(err):
		notify(fmt.Sprintf("The file system of %s has no locks; run one command at a time there.", dir))
		err = nil
	case err == nil && !locked:
		notify(fmt.Sprintf("Another command is using %s; waiting for it to end.", dir))
		_, err = lock.TryLockContext(ctx, lockRetry)
	}
	if err != nil {
		return nil, fmt.Errorf("locking %s: %w", dir, err)
	}
	f := &Folder{Dir: dir, notify: notify, lock: lock}
	if _, err := f.manifest(); err != nil && !errors.Is(err, fs.ErrNotExist) {
		f.Close()
		return nil, err
	}
	// What a killed command left half written.
	_ = os.RemoveAll(filepath.Join(dir, draftsDir))
	return f, nil
}

func hasNoLocks(err error) bool {
	// Linux's own ENOTSUPP has no name outside the kernel, but some clusters' file systems let it out.
	const notSupported = syscall.Errno(524)
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK) || errors.Is(err, notSupported)
}

// Join returns the folder that another process holds, for a worker that saves
// runs on its behalf. It needs no Close.
func Join(dir string) *Folder { return &Folder{Dir: dir} }

// Close lets the next command in.
func (f *Folder) Close() {
	// Neither failure loses anything: the next command clears the drafts, and the
	// lock ends with the process.
	_ = os.RemoveAll(filepath.Join(f.Dir, draftsDir))
	_ = f.lock.Unlock()
}

func recordFile(name string) string { return filepath.Join("runs", name+".json") }
func logFile(name string) string    { return filepath.Join("decisions", name+".log.gz") }

// Save stores a finished run, and returns it without its details.
func (f *Folder) Save(e Entry, r Record) (Record, error) {
	r.Format, r.Fingerprint = FormatVersion, e.Fingerprint
	if err := writeJSON(f.Dir, recordFile(e.Name), r); err != nil {
		return Record{}, err
	}
	return r.summarised(filepath.Join(f.Dir, recordFile(e.Name))), nil
}

var errStale = errors.New("belongs to other settings, input files or code")

// Load returns a stored run without its details. The error is fs.ErrNotExist
// where the run has not finished.
func (f *Folder) Load(e Entry) (Record, error) { return f.load(e, nil) }

// load, given hashes, also finds a run stale if a file that it read has changed.
func (f *Folder) load(e Entry, hashes *Fingerprinter) (Record, error) {
	var r Record
	file := filepath.Join(f.Dir, recordFile(e.Name))
	if err := readVersioned(file, &r, &r.Format); err != nil {
		return Record{}, err
	}
	if r.Fingerprint != e.Fingerprint || hashes != nil && !hashes.match(r.Read) {
		return Record{}, fmt.Errorf("%s %w", file, errStale)
	}
	return r.summarised(file), nil
}

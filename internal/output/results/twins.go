package results

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"decider/internal/input/experiment"
)

const (
	twinsDir   = "twins"
	sourceFile = "source.json"
)

// Source is what a study's twin was recorded from, and so what makes it stale.
type Source struct {
	Format      int               `json:"format"`
	Fingerprint string            `json:"fingerprint"`
	Read        map[string]string `json:"read,omitempty"`
	RunNumber   *uint64           `json:"run_number,omitempty"`
	Warnings    []string          `json:"warnings,omitempty"`
}

// TwinName names the twin of a study's run, by its command and its seed alone.
func TwinName(run experiment.Run) string {
	scenario, _ := run.Scenario() // a run whose settings are wrong fails before it needs a twin
	return fmt.Sprintf("%.12s-seed%d", hashOf(scenario.Command, scenario.Dir, scenario.Files), run.Seed)
}

// TwinPlace is where a results folder keeps one twin.
type TwinPlace struct {
	Dir   string
	entry Entry
	lock  *flock.Flock
}

// HoldTwin waits until no other process is at the twin's place, as a Slurm task may be. Release it.
func (f *Folder) HoldTwin(ctx context.Context, e Entry) (*TwinPlace, error) {
	dir := filepath.Join(f.Dir, twinsDir)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(dir, "."+e.Name+".lock"), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	if _, err := lock.TryLockContext(ctx, lockRetry); err != nil && !hasNoLocks(err) {
		return nil, fmt.Errorf("locking %s: %w", dir, err)
	}
	return &TwinPlace{filepath.Join(dir, e.Name), e, lock}, nil
}

// Release lets the next process in.
func (p *TwinPlace) Release() { _ = p.lock.Unlock() } // the lock ends with the process anyway

// Source returns that of the twin which is there. current is false if there is none, or it is stale.
func (p *TwinPlace) Source(hashes *Fingerprinter) (s Source, current bool) {
	err := readVersioned(filepath.Join(p.Dir, sourceFile), &s, &s.Format)
	return s, err == nil && s.Fingerprint == p.entry.Fingerprint && hashes.match(s.Read)
}

// Clear removes a twin that is stale or damaged.
func (p *TwinPlace) Clear() error { return os.RemoveAll(p.Dir) }

// Fill moves a finished twin here, from a folder on the same file system.
func (p *TwinPlace) Fill(draft string, s Source) error {
	s.Format, s.Fingerprint = FormatVersion, p.entry.Fingerprint
	if err := writeJSON(draft, sourceFile, s); err != nil {
		return err
	}
	_ = os.Remove(filepath.Join(draft, draftsDir)) // empty by now
	// Where there are no locks, another task may have been quicker, and be reading its own.
	if _, current := p.Source(&Fingerprinter{}); current {
		return nil
	}
	return errors.Join(os.Chmod(draft, 0o755), os.Rename(draft, p.Dir))
}

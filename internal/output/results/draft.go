package results

import (
	"bufio"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// draftsDir holds files while they are written. What a killed command leaves
// there is cleared by the next.
const draftsDir = ".drafts"

// Draft is a file in a results folder that appears whole or not at all.
type Draft struct {
	*bufio.Writer
	file *os.File
	path string
}

// NewDraft starts the file that Commit puts at dir/name. Defer its Discard.
func NewDraft(dir, name string) (*Draft, error) {
	path := filepath.Join(dir, name)
	drafts := filepath.Join(dir, draftsDir)
	if err := errors.Join(os.MkdirAll(drafts, 0o777), os.MkdirAll(filepath.Dir(path), 0o777)); err != nil {
		return nil, err
	}
	// os.CreateTemp would hide the file from the user's group, whatever the umask.
	file, err := os.OpenFile(filepath.Join(drafts, rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	return &Draft{bufio.NewWriterSize(file, 64<<10), file, path}, nil
}

// Commit puts the file in place, or reports the first error in writing it.
func (d *Draft) Commit() error {
	for _, step := range []func() error{d.Flush, d.file.Sync, d.file.Close, func() error { return os.Rename(d.file.Name(), d.path) }} {
		if err := step(); err != nil {
			if onDraft := (*os.PathError)(nil); errors.As(err, &onDraft) {
				err = onDraft.Err
			}
			return fmt.Errorf("writing %s: %w", d.path, err)
		}
	}
	return nil
}

// Discard drops the file, unless it was committed.
func (d *Draft) Discard() {
	_ = d.file.Close()
	_ = os.Remove(d.file.Name())
}

func writeJSON(dir, name string, value any) error {
	data, err := json.Marshal(value)
	if err != nil {
		return fmt.Errorf("writing %s: %w", filepath.Join(dir, name), err)
	}
	draft, err := NewDraft(dir, name)
	if err != nil {
		return err
	}
	defer draft.Discard()
	_, _ = draft.Write(append(data, '\n')) // Commit reports it
	return draft.Commit()
}

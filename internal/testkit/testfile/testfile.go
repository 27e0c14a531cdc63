// Package testfile writes the files that tests read.
package testfile

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

// Write makes the file and its folders, and returns its path.
func Write(t testing.TB, path, text string) string {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o644)); err != nil {
		t.Fatal(err)
	}
	return path
}

// New writes the file in a folder of its own.
func New(t testing.TB, name, text string) string {
	t.Helper()
	return Write(t, filepath.Join(t.TempDir(), name), text)
}

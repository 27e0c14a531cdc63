// Package textfile is the one place that turns a file, as people save it, into
// UTF-8 text with \n line ends, and that text into lines, cells and numbers.
package textfile

import (
	"errors"
	"io"
	"io/fs"

	"golang.org/x/text/transform"

	"decider/internal/fault"
)

const bufferSize = 64 << 10

// File is a file's bytes with any compression undone, or its text. Every error,
// also from Read, is an input error that names the file.
type File struct {
	io.Closer
	path    string
	content io.Reader
	head    []byte
	cleaner cleaner
	err     error
}

// Open streams the file as UTF-8 with \n line ends. It undoes compression, and
// decodes UTF-16, UTF-32 and legacy code pages.
func Open(path string) (*File, error) {
	f, err := Unpack(path)
	if err != nil {
		return nil, err
	}
	return f, f.Decode()
}

// Decode makes an unpacked file read on as Open does. It closes the file if it fails.
func (f *File) Decode() error {
	text, err := decode(f.content)
	if err != nil {
		_ = f.Close()
		return failure(f.path, err)
	}
	f.content = transform.NewReader(text, &f.cleaner)
	return nil
}

// ReadAll returns the whole text, or an error if it is longer than limit bytes.
func ReadAll(path string, limit int64) ([]byte, error) {
	text, _, err := ReadNoted(path, limit)
	return text, err
}

// ReadNoted returns the whole text and its Notes, or an error if it is longer
// than limit bytes.
func ReadNoted(path string, limit int64) (text []byte, notes []string, err error) {
	f, err := Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = f.Close() }()
	if text, err = io.ReadAll(io.LimitReader(f, limit+1)); err != nil {
		return nil, nil, err
	}
	if int64(len(text)) > limit {
		return nil, nil, fault.Inputf("%s: the file holds more than the limit of %d bytes", path, limit)
	}
	return text, Notes(f), nil
}

// Notes returns what had to be guessed so far about a reader from Open.
func Notes(r io.Reader) []string {
	if f, ok := r.(*File); ok && f.cleaner.legacy {
		return []string{"the text is not UTF-8, and was read as Windows-1252; if names look wrong, save the file as UTF-8"}
	}
	return nil
}

// Err returns why reading from a File failed, if it has.
func Err(r io.Reader) error {
	if f, ok := r.(*File); ok {
		return f.err
	}
	return nil
}

// Head returns the first kilobyte. It is valid until the first Read.
func (f *File) Head() []byte { return f.head }

func (f *File) Read(p []byte) (int, error) {
	n, err := f.content.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		f.err = failure(f.path, err)
		return n, f.err
	}
	return n, err
}

func failure(path string, err error) error {
	if inPath, ok := errors.AsType[*fs.PathError](err); ok {
		err = inPath.Err
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return fault.Inputf("%s: the compressed file is cut short", path)
	}
	return fault.Inputf("%s: %w", path, err)
}

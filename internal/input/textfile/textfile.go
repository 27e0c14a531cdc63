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

type file struct {
	io.Closer
	path    string
	text    io.Reader
	cleaner cleaner
}

// Open streams the file as UTF-8 with \n line ends. It undoes compression, and
// decodes UTF-16, UTF-32 and legacy code pages. Every error, also from Read, is
// an input error that names the file.
func Open(path string) (io.ReadCloser, error) {
	raw, err := Unpack(path)
	if err != nil {
		return nil, err
	}
	return raw.Text()
}

// Text reads on as Open does. It closes the file if it fails.
func (u *Unpacked) Text() (io.ReadCloser, error) {
	text, err := decode(u.content)
	if err != nil {
		_ = u.Close()
		return nil, failure(u.path, err)
	}
	f := &file{Closer: u, path: u.path}
	f.text = transform.NewReader(text, &f.cleaner)
	return f, nil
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
	if f, ok := r.(*file); ok && f.cleaner.legacy {
		return []string{"the text is not UTF-8, and was read as Windows-1252; if names look wrong, save the file as UTF-8"}
	}
	return nil
}

func (f *file) Read(p []byte) (int, error) {
	n, err := f.text.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = failure(f.path, err)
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

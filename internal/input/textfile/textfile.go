// Package textfile is the one place that turns a file, as people save it, into
// UTF-8 text with \n line ends, and that text into lines, cells and numbers.
package textfile

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"golang.org/x/text/transform"

	"decider/internal/fault"
)

const (
	bufferSize = 64 << 10
	// Real logs shrink 5- to 50-fold. A file that has given bombSize bytes at
	// more than bombRatio is a compression bomb.
	bombRatio = 500
	bombSize  = 32 << 20
)

type file struct {
	io.Closer
	path    string
	text    io.Reader
	cleaner cleaner
}

// Open streams the file as UTF-8 with \n line ends. It undoes gzip and bzip2,
// and decodes UTF-16, UTF-32 and legacy code pages. Every error, also from
// Read, is an input error that names the file.
func Open(path string) (io.ReadCloser, error) {
	raw, err := os.Open(path)
	if err != nil {
		return nil, failure(path, err)
	}
	f := &file{Closer: raw, path: path}
	text, err := unpack(raw)
	if err == nil {
		text, err = decode(text)
	}
	if err != nil {
		_ = raw.Close()
		return nil, failure(path, err)
	}
	f.text = transform.NewReader(text, &f.cleaner)
	return f, nil
}

// ReadAll returns the whole text, or an error if it is longer than limit bytes.
func ReadAll(path string, limit int64) ([]byte, error) {
	f, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	text, err := io.ReadAll(io.LimitReader(f, limit+1))
	if err != nil {
		return nil, err
	}
	if int64(len(text)) > limit {
		return nil, fault.Inputf("%s: the file holds more than the limit of %d bytes", path, limit)
	}
	return text, nil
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

// unreadable lists containers that people mistake for text, by their first bytes.
var unreadable = []struct{ magic, advice string }{
	{"PK\x03\x04", "this is a zip archive or a spreadsheet; unpack it, or save it as CSV"},
	{"\xd0\xcf\x11\xe0", "this is an Office document; save it as CSV"},
	{"\x28\xb5\x2f\xfd", "this is compressed with zstd; unpack it, or use gzip"},
	{"\xfd7zXZ\x00", "this is compressed with xz; unpack it, or use gzip"},
	{"version https://git-lfs", "this is a Git LFS pointer, not the data; run git lfs pull"},
}

func unpack(raw io.Reader) (io.Reader, error) {
	packed := &counter{r: raw}
	r := bufio.NewReaderSize(packed, bufferSize)
	head, err := peek(r, 32)
	if err != nil {
		return nil, err
	}
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		z, err := gzip.NewReader(r)
		return &bombGuard{counter{r: z}, packed}, err
	case bytes.HasPrefix(head, []byte("BZh")) && bytes.Contains(head, []byte("1AY&SY")):
		return &bombGuard{counter{r: bzip2.NewReader(r)}, packed}, nil
	}
	for _, u := range unreadable {
		if bytes.HasPrefix(head, []byte(u.magic)) {
			return nil, errors.New(u.advice)
		}
	}
	return r, nil
}

// peek returns up to n bytes without consuming them.
func peek(r *bufio.Reader, n int) ([]byte, error) {
	head, err := r.Peek(n)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return head, err
}

type counter struct {
	r     io.Reader
	count int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.count += int64(n)
	return n, err
}

type bombGuard struct {
	unpacked counter
	packed   *counter
}

func (g *bombGuard) Read(p []byte) (int, error) {
	if n := g.unpacked.count; n > bombSize && n/bombRatio > g.packed.count {
		return 0, fmt.Errorf("the file expands more than %d-fold; if that is right, unpack it first", bombRatio)
	}
	return g.unpacked.Read(p)
}

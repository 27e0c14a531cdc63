package textfile

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

const (
	// Real logs shrink 5- to 50-fold. A file that has given bombSize bytes at
	// more than bombRatio is a compression bomb.
	bombRatio = 500
	bombSize  = 32 << 20
	// maxWindow is the memory that a compressed file may ask for. It is what
	// zstd --ultra -22 needs, and twice what xz -9 does.
	maxWindow = 128 << 20
)

// Unpack opens a file that need not be text. It undoes gzip, bzip2, zstd and xz.
func Unpack(path string) (*File, error) {
	raw, err := os.Open(path)
	if err != nil {
		return nil, failure(path, err)
	}
	f := &File{Closer: raw, path: path}
	content, err := unpack(raw)
	if err == nil {
		buffered := bufio.NewReaderSize(content, bufferSize)
		f.content = buffered
		f.head, err = peek(buffered, sniffSize)
	}
	if err = cmp.Or(err, checkContainer(f.head)); err != nil {
		_ = raw.Close()
		return nil, failure(path, err)
	}
	return f, nil
}

// containers lists what people mistake for the data itself, by its mark.
var containers = []struct {
	at           int
	mark, advice string
}{
	{0, "PK\x03\x04", "this is a zip archive or a spreadsheet; unpack it, or save it as CSV"},
	{0, "\xd0\xcf\x11\xe0", "this is an Office document; save it as CSV"},
	{0, "7z\xbc\xaf\x27\x1c", "this is a 7-Zip archive; unpack it"},
	{0, "\x04\x22\x4d\x18", "this is compressed with LZ4; unpack it"},
	{0, "\x1f\x9d\x90", "this is compressed with Unix compress; unpack it with gzip -d"},
	{0, "PAR1\x15", "this is a Parquet file; save it as CSV"},
	{0, "version https://git-lfs", "this is a Git LFS pointer, not the data; run git lfs pull"},
	{257, "ustar\x00", "this is a tar archive; unpack it"},
	{257, "ustar  \x00", "this is a tar archive; unpack it"},
}

func checkContainer(head []byte) error {
	for _, c := range containers {
		if bytes.HasPrefix(head[min(c.at, len(head)):], []byte(c.mark)) {
			return errors.New(c.advice)
		}
	}
	return nil
}

func unpack(raw io.Reader) (io.Reader, error) {
	packed := &counter{r: raw}
	r := bufio.NewReaderSize(packed, bufferSize)
	head, err := peek(r, 32)
	if err != nil {
		return nil, err
	}
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	var content io.Reader
	switch {
	case starts("\x1f\x8b\x08"):
		content, err = gzip.NewReader(r)
	case starts("BZh") && bytes.Contains(head, []byte("1AY&SY")):
		content = bzip2.NewReader(r)
	case starts("\x28\xb5\x2f\xfd"), starts("\x50\x2a\x4d\x18"): // pzstd starts with a skippable frame
		// Without concurrency the decoder starts no goroutine, so it needs no Close.
		content, err = zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	case starts("\xfd7zXZ\x00"):
		content, err = xz.ReaderConfig{DictCap: maxWindow}.NewReader(r)
		content = &xzEnd{content, packed}
	default:
		return r, nil
	}
	return &bombGuard{counter{r: content}, packed}, err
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
	last  [2]byte // of those that are not 0
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.count += int64(n)
	read := bytes.TrimRight(p[:n], "\x00")
	for _, b := range read[max(len(read)-2, 0):] {
		c.last = [2]byte{c.last[1], b}
	}
	return n, err
}

// xzEnd checks for the mark that ends an xz file, since the decoder takes one
// that is cut between two blocks for whole.
type xzEnd struct {
	content io.Reader
	packed  *counter
}

func (x *xzEnd) Read(p []byte) (int, error) {
	n, err := x.content.Read(p)
	if errors.Is(err, io.EOF) && string(x.packed.last[:]) != "YZ" {
		err = io.ErrUnexpectedEOF
	}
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
	n, err := g.unpacked.Read(p)
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		err = fmt.Errorf("unpacking needs more than the limit of %d MiB; unpack it first, with zstd -d --long=31", maxWindow>>20)
	}
	return n, err
}

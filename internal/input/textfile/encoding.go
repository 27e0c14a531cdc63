package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

const (
	sniffSize     = 1024
	byteOrderMark = '\ufeff'
	dosEndOfFile  = 0x1a
)

// ErrBinary is in the error for a file that holds no text.
var ErrBinary = errors.New("this is not a text file")

// wide lists the encodings with units of several bytes, longest first, because
// UTF-32's little-endian mark starts with UTF-16's.
var wide = []struct {
	mark       string
	width, low int // low is where a unit keeps its least byte
	encoding   encoding.Encoding
}{
	{"\xff\xfe\x00\x00", 4, 0, utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", 4, 3, utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", 2, 0, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", 2, 1, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

var xmlEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)["']`)

// decode converts from the encoding that the text marks, declares or shows.
// Unmarked 8-bit text is left to the cleaner.
func decode(raw io.Reader) (io.Reader, error) {
	r := bufio.NewReaderSize(raw, bufferSize)
	head, err := peek(r, sniffSize)
	if err != nil {
		return nil, err
	}
	for _, w := range wide {
		if bytes.HasPrefix(head, []byte(w.mark)) || mostlyLatin(head, w.width, w.low) {
			return w.encoding.NewDecoder().Reader(r), nil
		}
	}
	if binary(head) {
		return nil, ErrBinary
	}
	// A declaration of UTF-16 or UTF-32 that can be read as ASCII is out of date.
	if m := xmlEncoding.FindSubmatch(head); m != nil && !strings.HasPrefix(strings.ToLower(string(m[1])), "utf") {
		declared, err := htmlindex.Get(string(m[1]))
		if err != nil {
			return nil, fmt.Errorf("unknown encoding %q; save the file as UTF-8", m[1])
		}
		return declared.NewDecoder().Reader(r), nil
	}
	return r, nil
}

// mostlyLatin reports whether most units of this width have only their low byte set.
func mostlyLatin(head []byte, width, low int) bool {
	latin := 0
	for i := 0; i+width <= len(head); i += width {
		if unit := head[i : i+width]; unit[low] != 0 && bytes.Count(unit, []byte{0}) == width-1 {
			latin++
		}
	}
	return latin > 1 && 2*latin > len(head)/width
}

func binary(head []byte) bool {
	controls := 0
	for _, c := range head {
		if c < '\t' || c > '\r' && c < dosEndOfFile {
			controls++
		}
	}
	return controls > 4 && controls > len(head)/32
}

// cleaner makes valid UTF-8 with \n line ends. It drops byte-order marks, which
// joined files have in their middle too, and the NUL and Ctrl-Z that old tools
// leave. A byte that is not UTF-8 is taken from Windows-1252.
type cleaner struct {
	afterCR bool
	legacy  bool
}

func (c *cleaner) Reset() { *c = cleaner{} }

func (c *cleaner) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		if n := c.ordinary(src[read:min(len(src), read+len(dst)-written)]); n > 0 {
			written += copy(dst[written:], src[read:read+n])
			read += n
			continue
		}
		if !atEOF && !utf8.FullRune(src[read:]) {
			return written, read, transform.ErrShortSrc
		}
		r, size := utf8.DecodeRune(src[read:])
		if r == utf8.RuneError && size == 1 {
			r, c.legacy = windows1252(src[read]), true
		}
		read += size
		switch {
		case r == '\r':
			written += utf8.EncodeRune(dst[written:], '\n')
		case r == '\n' && c.afterCR, r == 0, r == dosEndOfFile, r == byteOrderMark:
		default:
			written += utf8.EncodeRune(dst[written:], r)
		}
		c.afterCR = r == '\r'
	}
	return written, read, nil
}

// ordinary returns the length of the prefix that needs no change.
func (c *cleaner) ordinary(src []byte) int {
	if c.afterCR {
		return 0
	}
	for i, b := range src {
		if (b < ' ' || b >= utf8.RuneSelf) && b != '\n' {
			return i
		}
	}
	return len(src)
}

// windows1252 keeps the five bytes that the code page leaves out distinct, so
// that names in some other code page are not merged.
func windows1252(b byte) rune {
	if r := charmap.Windows1252.DecodeByte(b); r != utf8.RuneError {
		return r
	}
	return rune(b)
}

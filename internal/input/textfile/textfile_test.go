package textfile

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/transform"
	"pgregory.net/rapid"

	"decider/internal/fault"
	"decider/internal/testkit/testfile"
)

func gzipped(text string) string {
	var packed bytes.Buffer
	z := gzip.NewWriter(&packed)
	_, _ = io.WriteString(z, text)
	_ = z.Close()
	return packed.String()
}

func zstandard(text string) string {
	var packed bytes.Buffer
	z, _ := zstd.NewWriter(&packed, zstd.WithEncoderConcurrency(1))
	_, _ = io.WriteString(z, text)
	_ = z.Close()
	return packed.String()
}

func xzipped(text string) string {
	var packed bytes.Buffer
	z, _ := xz.WriterConfig{DictCap: 4096}.NewWriter(&packed)
	_, _ = io.WriteString(z, text)
	_ = z.Close()
	return packed.String()
}

func TestACompressedFileCutAnywhereIsAnError(t *testing.T) {
	const text = "1 a 10\n2 b 20\n3 a 10\n"
	for name, whole := range map[string]string{"gzip": gzipped(text), "zstd": zstandard(text), "xz": xzipped(text)} {
		for n := len("\xfd7zXZ\x00"); n < len(whole); n++ {
			if got, err := ReadAll(testfile.New(t, "f", whole[:n]), 100); !fault.IsInput(err) {
				t.Errorf("%s, %d of %d bytes: got %q, %v", name, n, len(whole), got, err)
			}
		}
	}
}

func TestEveryWayOfSavingGivesTheSameText(t *testing.T) {
	const want = "Zürich €\nb\n"
	saved := map[string]string{
		"UTF-8": want, "mark": "\ufeff" + want, "joined files": "\ufeffZürich €\n\ufeffb\n",
		"CRLF": "Zürich €\r\nb\r\n\x1a", "CR": "Zürich €\rb\r", "NUL": "Zürich €\x00\nb\n",
		"Windows-1252": "Z\xfcrich \x80\nb\n", "gzip": gzipped(want), "two gzips": gzipped("Zürich €\r") + gzipped("\nb\n"),
		"zstd": zstandard("Zürich") + zstandard(" €\nb\n"), "xz": xzipped("Zürich") + xzipped(" €\nb\n"),
	}
	for _, w := range wide {
		text, err := w.encoding.NewEncoder().String("Zürich €\r\nb\r\n")
		if err != nil {
			t.Fatal(err)
		}
		saved["marked "+w.mark], saved["unmarked "+w.mark], saved["gzip "+w.mark] = w.mark+text, text, gzipped(w.mark+text)
	}
	for name, content := range saved {
		if got, err := ReadAll(testfile.New(t, "f", content), 100); string(got) != want || err != nil {
			t.Errorf("%q: got %q, %v", name, got, err)
		}
	}
}

func TestOnlyAGuessedCodePageIsNoted(t *testing.T) {
	const declaration = `<?xml version="1.0" encoding="windows-1251"?>`
	for content, want := range map[string]struct {
		text  string
		notes int
	}{"\xc4\xe0": {"Äà", 1}, "Да": {"Да", 0}, declaration + "\xc4\xe0": {declaration + "Да", 0}} {
		f, err := Open(testfile.New(t, "f", content))
		if err != nil {
			t.Fatal(err)
		}
		if text, _ := io.ReadAll(f); string(text) != want.text || len(Notes(f)) != want.notes {
			t.Errorf("%q: got %q with notes %q", content, text, Notes(f))
		}
		_ = f.Close()
	}
}

func TestRefusalsNameTheFileAndTheCause(t *testing.T) {
	whole := gzipped(strings.Repeat("some text\n", 9))
	for _, c := range []struct {
		path, want string
		limit      int64
	}{
		{filepath.Join(t.TempDir(), "absent"), "no such file", 9},
		{t.TempDir(), "is a directory", 9},
		{testfile.New(t, "f", "0123456789"), "limit of 9 bytes", 9},
		{testfile.New(t, "f", "PK\x03\x04"), "save it as CSV", 9},
		{testfile.New(t, "f", "\x7fELF\x02\x01\x01\x00\x00\x00\x00\x00\x00\x00\x00\x00"), "not a text file", 99},
		{testfile.New(t, "f", whole[:len(whole)-9]), "cut short", 999},
		{testfile.New(t, "f", strings.Repeat(gzipped(strings.Repeat("a", 1<<20)), 200)), "expands more than", 1 << 30},
		{testfile.New(t, "f", strings.Repeat(zstandard(strings.Repeat("a", 1<<20)), 200)), "expands more than", 1 << 30},
		{testfile.New(t, "f", "\x28\xb5\x2f\xfd\x00\xa8\x01\x00\x00"), "more than the limit of 128 MiB", 9}, // a window of 2 GiB
	} {
		_, err := ReadAll(c.path, c.limit)
		if !fault.IsInput(err) || !strings.HasPrefix(err.Error(), c.path+": ") || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an input error with %q", err, c.want)
		}
	}
}

func TestLinesKeepTheirNumbersPastAPeek(t *testing.T) {
	l := NewLines(strings.NewReader("a\nb\nc\n"+strings.Repeat("x", maxLine+1)), "f")
	l.Scan()
	if line, ok := l.Peek(2); !ok || string(line) != "c" || l.Number() != 1 {
		t.Fatalf("peeked %q from line %d", line, l.Number())
	}
	var rest string
	for l.Scan() {
		rest += string(l.Bytes())
	}
	if err := l.Err(); rest != "bc" || err == nil || !strings.HasPrefix(err.Error(), "f:4: the line is longer") {
		t.Errorf("read %q, then %v", rest, err)
	}
}

func TestNumbers(t *testing.T) {
	for _, c := range []struct{ others, number, want string }{
		{"", "1,5", "1.5"}, {"", "0,125", "0.125"}, {"", "1.234", "1.234"}, {"", "1,234,567", "1234567"},
		{"", "1.234,5", "1234.5"}, {"", "1.234.567", "1234567"}, {"", "1\u00a0234,5", "1234.5"}, {"", "1'234.5", "1234.5"},
		{"0,5", "1,234", "1.234"}, {"0,5", "1.234", "1234"}, {"0.5", "1,234", "1234"}, {"0,5 0.5", "1.234", "1.234"},
		{"", "１．５", "1.5"}, {"", "1 2", "1 2"}, {"10.0.0.1", "1.234", "1.234"}, {"", "1,234", ""},
	} {
		got, err := DecimalMark(strings.Fields(c.others)).Plain(nil, []byte(c.number))
		if string(got) != c.want || (err != nil) != (c.want == "") {
			t.Errorf("%q among %q = %q, %v; want %q", c.number, c.others, got, err, c.want)
		}
	}
}

func TestSeparator(t *testing.T) {
	for text, want := range map[string]byte{
		"a,b\nc,d": ',', "a;b;1,5\nc;d;2,5": ';', "a b\tc\t1,5": '\t', "a|b": '|', "a b 1,5\nb c 2,5": Blanks,
		"a\t\tb\nc\t\td": Blanks, "New York, Boston": ',', "A title\n1,2\n3,4": ',', "one\ntwo": Blanks,
		"t\tnode\tid\n1\t\t5\n2\t\t6": '\t', "2024-01-02 10:00:00,5": ',',
	} {
		if got := Separator(strings.Split(text, "\n")); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestSplitUndoesTheCSVWriter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cells := rapid.SliceOfN(rapid.StringMatching(`[a",;é]([a",; \n]*[a"])?`), 1, 5).Draw(t, "cells")
		s := Splitter{Separator: rapid.SampledFrom([]byte(",;\t")).Draw(t, "separator")}
		var line strings.Builder
		w := csv.NewWriter(&line)
		w.Comma = rune(s.Separator)
		_ = w.WriteAll([][]string{cells})
		if got := s.Strings(strings.TrimSuffix(line.String(), "\n")); !slices.Equal(got, cells) {
			t.Fatalf("%q splits into %q", line.String(), got)
		}
	})
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"a\r\nb\r", "\xff\xfea\x00", "\xe2\x82", "<?xml encoding='gbk'?>\xc4\xe3", gzipped("a"), zstandard("a"), xzipped("a")} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		text, err := unpack(bytes.NewReader(raw))
		if err == nil {
			text, err = decode(text)
		}
		if err != nil {
			return
		}
		decoded, _ := io.ReadAll(text)
		whole, _, _ := transform.Bytes(&cleaner{}, decoded)
		pieces, _ := io.ReadAll(transform.NewReader(iotest.OneByteReader(bytes.NewReader(decoded)), &cleaner{}))
		if !utf8.Valid(whole) || bytes.ContainsAny(whole, "\r\x00\ufeff") || !bytes.Equal(whole, pieces) {
			t.Fatalf("%q gives %q at once and %q byte by byte", raw, whole, pieces)
		}
	})
}

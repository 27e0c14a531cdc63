package textfile

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"decider/internal/fault"
)

// The separators that are more than one character.
const (
	Blanks      = ' ' // any run of spaces and tabs
	DoubleColon = 1
)

var separatorNames = map[string]byte{"": 0, "tab": '\t', `\t`: '\t', "space": Blanks, "comma": ',', "semicolon": ';', "::": DoubleColon}

// ParseSeparator reads a separator as a user gives it. For "" it returns 0.
func ParseSeparator(text string) (byte, error) {
	if separator, named := separatorNames[strings.ToLower(text)]; named {
		return separator, nil
	}
	if len(text) != 1 || text == `"` || text[0] < ' ' && text != "\t" {
		return 0, fault.Inputf("the separator is tab, space, comma, semicolon, :: or one ASCII character, not %.20q", text)
	}
	return text[0], nil
}

// Splitter cuts lines into cells. Unlike encoding/csv it does not allocate, and
// a bad quote spoils one line instead of the rest of the file.
type Splitter struct {
	Separator byte
	cells     [][]byte
	unquoted  []byte
}

// Split returns the line's cells, trimmed and unquoted, without the empty ones
// at its end. They are valid until the next call. closed is false if the line
// ends inside quotes.
func (s *Splitter) Split(line []byte) (cells [][]byte, closed bool) {
	s.cells, s.unquoted, closed = s.cells[:0], s.unquoted[:0], true
	for len(line) > 0 {
		for len(line) > 0 && (line[0] == ' ' || line[0] == '\t' && s.Separator != '\t') {
			line = line[1:]
		}
		var cell []byte
		if len(line) > 0 && line[0] == '"' {
			cell, line, closed = s.cutQuoted(line[1:])
		} else {
			cell, line = s.cut(line)
		}
		s.cells = append(s.cells, bytes.TrimSpace(cell))
	}
	for len(s.cells) > 0 && len(s.cells[len(s.cells)-1]) == 0 {
		s.cells = s.cells[:len(s.cells)-1]
	}
	return s.cells, closed
}

// unitApart finds the gap in a title such as "delay (ms)".
var unitApart = regexp.MustCompile(`(\pL) +([(\[][\pL/%]{1,6}[)\]])`)

// Titles is Strings for a line that may be a header: a unit stays with its title.
func (s *Splitter) Titles(line string) []string {
	if s.Separator == Blanks && strings.ContainsAny(line, "([") {
		line = unitApart.ReplaceAllString(line, "$1$2")
	}
	return s.Strings(line)
}

// Strings is Split for callers that keep the cells.
func (s *Splitter) Strings(line string) []string {
	cells, _ := s.Split([]byte(line))
	return Strings(cells)
}

// Cell returns nothing for a column that the row lacks.
func Cell[T any](row []T, at int) (cell T) {
	if 0 <= at && at < len(row) {
		return row[at]
	}
	return cell
}

// Strings copies cells.
func Strings(cells [][]byte) []string {
	texts := make([]string, len(cells))
	for i, c := range cells {
		texts[i] = string(c)
	}
	return texts
}

func (s *Splitter) cut(line []byte) (cell, rest []byte) {
	if s.Separator == DoubleColon {
		cell, rest, _ = bytes.Cut(line, []byte("::"))
		return cell, rest
	}
	for i, c := range line {
		if c == s.Separator || c == '\t' && s.Separator == Blanks {
			return line[:i], line[i+1:]
		}
	}
	return line, nil
}

func (s *Splitter) cutQuoted(line []byte) (cell, rest []byte, closed bool) {
	start := len(s.unquoted)
	for i := 0; i < len(line); i++ {
		if line[i] == '"' {
			i++
			if i == len(line) || line[i] != '"' {
				tail, rest := s.cut(line[i:])
				s.unquoted = append(s.unquoted, tail...)
				return s.unquoted[start:], rest, true
			}
		}
		s.unquoted = append(s.unquoted, line[i])
	}
	return s.unquoted[start:], nil, false
}

// IsComment reports whether the line is a remark, a Markdown fence, or Excel's "sep=" hint.
func IsComment(line []byte) bool {
	line = bytes.TrimSpace(line)
	return len(line) > 0 && (line[0] == '#' || bytes.HasPrefix(line, []byte("```"))) ||
		len(line) <= len("sep=;") && bytes.HasPrefix(line, []byte("sep="))
}

// DataLines returns the lines that are neither blank nor comments.
func DataLines(lines []string) []string {
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return strings.TrimSpace(line) == "" || IsComment([]byte(line)) })
}

// Separator picks what sets off the cells of these lines: the first of tab,
// semicolon, bar, comma and blanks that splits most of them. So commas inside
// cells, as in decimals, do not mislead it.
func Separator(lines []string) byte {
	rows := slices.DeleteFunc(DataLines(lines), func(line string) bool { return strings.Trim(line, " \t,;|\"") == "" })
	blanks := Splitter{Separator: Blanks}
	for _, separator := range []byte("\t;|,") {
		s := Splitter{Separator: separator}
		if !Mostly(rows, func(row string) bool { return len(s.Strings(row)) > 1 }) {
			continue
		}
		// Tabs that only line up columns come in runs, or mixed with spaces.
		if separator == '\t' && Mostly(rows, func(row string) bool { return aligned(s.Strings(row), rows[0]) }) {
			return Blanks
		}
		if separator == ',' && Mostly(rows, func(row string) bool { return decimalCommas(blanks.Strings(row)) }) {
			return Blanks
		}
		return separator
	}
	return Blanks
}

// aligned reports whether a row has an empty cell that the first row, which may
// be a header, gives no reason for.
func aligned(cells []string, first string) bool {
	filled := 0
	for _, c := range cells {
		if c != "" {
			filled++
		}
	}
	return filled < len(cells) && filled == len(strings.Fields(first))
}

// decimalComma finds a number such as 1,5 or a log's time such as 09:30:00,100.
var decimalComma = regexp.MustCompile(`^(\d+,\d[^,]*|[^,]*\d:\d\d,\d{3}[:\]]?)$`)

// decimalCommas reports whether the commas are rather inside some of several
// words, as in "a b 1,5", than between cells, as in "2024-01-02 10:00,5".
func decimalCommas(words []string) bool {
	with := Matching(words, func(w string) bool { return strings.Contains(w, ",") })
	several := len(words) > 2 || len(words) == 2 && !strings.ContainsAny(words[0], ":/-")
	return several && with > 0 && with == Matching(words, decimalComma.MatchString)
}

// Name gives one spelling to names that look the same: accents are composed,
// and each run of white space of any kind is one space.
func Name(name string) string {
	if !strings.ContainsFunc(name, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return name
	}
	return strings.Join(strings.Fields(norm.NFC.String(name)), " ")
}

// Words cuts a column's title into lower-case words: "Delay (ms)", "delay_ms"
// and "delayMs" all give delay, ms.
func Words(title string) []string {
	var spaced strings.Builder
	previous := ' '
	for _, r := range title {
		if unicode.IsLower(previous) && unicode.IsUpper(r) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		previous = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// Plain returns a title without its case, spaces and punctuation.
func Plain(title string) string { return strings.Join(Words(title), "") }

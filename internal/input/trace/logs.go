package trace

import (
	"bytes"
	"strings"

	"decider/internal/input/textfile"
)

const (
	notCLF   skip = "skipped: not a request in Common Log Format"
	notSquid skip = "skipped: not a request in Squid's format"
)

// logRow holds the fields of a log's line.
type logRow [8][]byte

// detectLog returns the log format that a fair share of the lines have, if any.
// Logs are strict enough that a table does not pass for one, and junk is common.
func detectLog(lines []string) string {
	clf := textfile.Matching(lines, func(line string) bool { return new(logRow).cutCLF([]byte(line)) == nil })
	squid := textfile.Matching(lines, func(line string) bool { return new(logRow).cutSquid([]byte(line)) == nil })
	switch {
	case 10*max(clf, squid) <= len(lines):
		return ""
	case clf > squid:
		return formatCLF
	}
	return formatSquid
}

func (r *textReader) openLog(head []string) sample {
	f := new(logRow)
	titles, cut := "client user time method url status size rest", f.cutCLF
	if r.format == formatSquid {
		titles, cut = "time elapsed client status size method url rest", f.cutSquid
	}
	r.useTitles(strings.Fields(titles))
	r.split = func(line []byte) ([][]byte, error) { return f[:], cut(line) }
	return r.sampleOf(head)
}

// word returns the first word of the text and what follows it.
func word(text []byte) (first, rest []byte) {
	start := 0
	for start < len(text) && text[start] <= ' ' {
		start++
	}
	end := start
	for end < len(text) && text[end] > ' ' {
		end++
	}
	return text[start:end], text[end:]
}

// cutCLF reads: client ident user [date] "method URL protocol" status size ...
func (f *logRow) cutCLF(line []byte) error {
	who, rest, _ := bytes.Cut(line, []byte(" ["))
	client, who := word(who)
	if bytes.Count(bytes.TrimSpace(who), []byte(" ")) == 2 && bytes.Count(client, []byte(":")) == 1 {
		client, _ = word(who) // Apache's vhost_combined starts with host:port
	}
	date, rest, _ := bytes.Cut(rest, []byte("]"))
	rest, quoted := bytes.CutPrefix(bytes.TrimSpace(rest), []byte(`"`))
	// Old servers did not escape quotes, so the request ends where a status follows.
	for i, b := range rest {
		if !quoted || b != '"' || i > 0 && rest[i-1] == '\\' {
			continue
		}
		if status, after := word(rest[i+1 : min(len(rest), i+64)]); len(status) == 3 && allDigits(status) {
			size, after := word(after)
			method, url := word(rest[:i])
			url = bytes.TrimSpace(url)
			if last := bytes.LastIndexByte(url, ' '); last >= 0 && bytes.EqualFold(url[last:min(last+len(" HTTP/"), len(url))], []byte(" HTTP/")) {
				url = bytes.TrimSpace(url[:last])
			}
			*f = logRow{client, who[bytes.LastIndexByte(who, ' ')+1:], date, method, url, status, size, after}
			return nil
		}
	}
	return notCLF
}

// cutSquid reads: time elapsed client code/status size method URL ...
func (f *logRow) cutSquid(line []byte) error {
	for i := range 7 {
		f[i], line = word(line)
	}
	f[7] = line
	seconds, _, _ := bytes.Cut(f[0], []byte("."))
	_, status, _ := bytes.Cut(f[3], []byte("/"))
	if !allDigits(seconds) || !allDigits(status) || len(f[6]) == 0 {
		return notSquid
	}
	return nil
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func allDigits(text []byte) bool {
	for _, b := range text {
		if !isDigit(b) {
			return false
		}
	}
	return len(text) > 0
}

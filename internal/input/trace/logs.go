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

// detectLog returns the log format that a fair share of the lines have, if any.
// Logs are strict enough that a table does not pass for one, and junk is common.
func detectLog(head []string) string {
	var lines, clf, squid int
	for _, line := range head {
		if strings.TrimSpace(line) == "" || textfile.IsComment([]byte(line)) {
			continue
		}
		lines++
		if _, err := cutCLF([]byte(line)); err == nil {
			clf++
		} else if _, err := cutSquid([]byte(line)); err == nil {
			squid++
		}
	}
	switch {
	case 10*max(clf, squid) <= lines:
		return ""
	case clf > squid:
		return formatCLF
	}
	return formatSquid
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

// cutCLF reads: client ident user [date] "method URL protocol" status size.
// What follows, as in the combined format, is ignored.
func cutCLF(line []byte) (cells, error) {
	var c cells
	who, rest, _ := bytes.Cut(line, []byte(" ["))
	c.client, who = word(who)
	if bytes.Count(bytes.TrimSpace(who), []byte(" ")) == 2 && bytes.Count(c.client, []byte(":")) == 1 {
		c.client, _ = word(who) // Apache's vhost_combined starts with host:port
	}
	c.time, rest, _ = bytes.Cut(rest, []byte("]"))
	rest, quoted := bytes.CutPrefix(bytes.TrimSpace(rest), []byte(`"`))
	if !quoted {
		return c, notCLF
	}
	// Old servers did not escape quotes, so the request ends where a status follows.
	for i, b := range rest {
		if b != '"' || i > 0 && rest[i-1] == '\\' {
			continue
		}
		if status, after := word(rest[i+1 : min(len(rest), i+64)]); len(status) == 3 && allDigits(status) {
			c.size, _ = word(after)
			_, url := word(rest[:i])
			url = bytes.TrimSpace(url)
			if last := bytes.LastIndexByte(url, ' '); last >= 0 && isProtocol(url[last+1:]) {
				url = bytes.TrimSpace(url[:last])
			}
			c.object = url
			return c, nil
		}
	}
	return c, notCLF
}

func isProtocol(text []byte) bool {
	const http = "HTTP/"
	return len(text) >= len(http) && bytes.EqualFold(text[:len(http)], []byte(http))
}

// cutSquid reads: time elapsed client code/status size method URL ...
func cutSquid(line []byte) (cells, error) {
	var f [7][]byte
	for i := range f {
		f[i], line = word(line)
	}
	seconds, _, _ := bytes.Cut(f[0], []byte("."))
	_, status, _ := bytes.Cut(f[3], []byte("/"))
	if !allDigits(seconds) || !allDigits(status) || len(f[6]) == 0 {
		return cells{}, notSquid
	}
	return cells{time: f[0], client: f[2], size: f[4], object: f[6]}, nil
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

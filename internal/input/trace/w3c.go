package trace

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"decider/internal/input/textfile"
)

const notW3C skip = "skipped: the fields are not those that #Fields lists"

// w3c cuts the lines of a W3C extended log, as IIS and CloudFront write it.
type w3c struct {
	splitter textfile.Splitter
	width    int
	// The fields, from 0, or -1.
	date, time, client, host, uri, query, size int

	stamp, object []byte
}

// w3cFields returns the fields that a #Fields directive lists.
func w3cFields(line string) ([]string, bool) {
	name, list, _ := strings.Cut(strings.ToLower(line), ":")
	return strings.Fields(list), strings.Join(strings.Fields(name), "") == "#fields"
}

func isW3C(head []string) bool {
	return slices.ContainsFunc(head, func(line string) bool {
		fields, ok := w3cFields(line)
		return ok && new(w3c).use(fields) == nil
	})
}

func (r *textReader) openW3C(head []string) error {
	w := &w3c{}
	i := slices.IndexFunc(head, func(line string) bool { _, ok := w3cFields(line); return ok })
	if i < 0 {
		return errors.New("a W3C log starts with a #Fields line, and this file has none")
	}
	first, _ := w3cFields(head[i])
	if err := w.use(first); err != nil {
		return err
	}
	r.cut, r.timed = into(w.cut), w.time >= 0 || w.date >= 0
	var times []string
	for _, line := range head[i+1:] {
		if fields, ok := w3cFields(line); ok && !slices.Equal(fields, first) {
			break
		}
		if c, err := w.cut([]byte(line)); err == nil && !textfile.IsComment([]byte(line)) {
			times = append(times, string(c.time))
		}
	}
	r.clock.learn(times, textfile.Blanks)
	// A server lists the fields again each time it starts, and they may differ.
	r.directive = func(line []byte) error {
		if fields, ok := w3cFields(string(line)); ok {
			return w.use(fields)
		}
		return nil
	}
	return nil
}

func (w *w3c) use(fields []string) error {
	find := func(names ...string) int {
		for _, name := range names {
			if i := slices.Index(fields, name); i >= 0 {
				return i
			}
		}
		return -1
	}
	w.width, w.date, w.time = len(fields), find("date"), find("time", "timestamp")
	w.client, w.size = find("c-ip", "c-dns"), find("sc-bytes", "bytes")
	w.host, w.uri, w.query = find("cs-host", "cs(host)"), find("cs-uri-stem", "cs-uri-path"), find("cs-uri-query")
	if w.uri < 0 {
		w.uri, w.query = find("cs-uri", "cs-url"), -1
	}
	if w.uri < 0 {
		return errors.New("#Fields lists neither cs-uri-stem nor cs-uri; to read it as a table, " + howToChoose)
	}
	return nil
}

func (w *w3c) cut(line []byte) (cells, error) {
	w.splitter.Separator = textfile.Blanks
	row, _ := w.splitter.Split(line)
	if len(row) != w.width { // fields between tabs may hold spaces
		w.splitter.Separator = '\t'
		if row, _ = w.splitter.Split(line); len(row) != w.width {
			return cells{}, notW3C
		}
	}
	field := func(at int) []byte {
		if at < 0 || string(row[at]) == "-" {
			return nil
		}
		return row[at]
	}
	if len(field(w.uri)) == 0 {
		return cells{}, noObject
	}
	w.stamp = append(append(append(w.stamp[:0], field(w.date)...), ' '), field(w.time)...)
	w.object = append(append(w.object[:0], field(w.host)...), field(w.uri)...)
	if query := bytes.TrimPrefix(field(w.query), []byte("?")); len(query) > 0 {
		w.object = append(append(w.object, '?'), query...)
	}
	return cells{time: bytes.TrimSpace(w.stamp), client: field(w.client), object: w.object, size: field(w.size)}, nil
}

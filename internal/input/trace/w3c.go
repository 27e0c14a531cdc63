package trace

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"decider/internal/input/textfile"
)

const notW3C skip = "skipped: the fields are not those that #Fields lists"

// w3cFields returns what a #Fields directive lists, or nil for any other line.
func w3cFields(line string) []string {
	name, list, _ := strings.Cut(strings.ToLower(line), ":")
	if strings.Join(strings.Fields(name), "") != "#fields" {
		return nil
	}
	return strings.Fields(list)
}

func listsW3CFields(line string) bool {
	fields := w3cFields(line)
	return strings.HasPrefix(textfile.Cell(fields, titled(fields, nil)[objectRole]), "cs-ur")
}

// openW3C reads a W3C extended log, as IIS and CloudFront write it.
func (r *textReader) openW3C(head []string) (sample, error) {
	first := slices.IndexFunc(head, func(line string) bool { return w3cFields(line) != nil })
	if first < 0 {
		return nil, errors.New("a W3C log starts with a #Fields line, and this file has none")
	}
	var host, query int
	r.parts = map[string]role{"cs-host": objectRole, "cs(host)": objectRole, "cs-uri-query": objectRole}
	// A server lists the fields again each time it starts, and they may differ.
	r.directive = func(line []byte) error {
		if fields := w3cFields(string(line)); fields != nil && !slices.Equal(fields, r.titles) {
			r.useTitles(fields)
			r.date, r.entered = slices.Index(fields, "date"), 0
			host, query = max(slices.Index(fields, "cs-host"), slices.Index(fields, "cs(host)")), slices.Index(fields, "cs-uri-query")
			if r.date == r.at[timeRole] {
				r.date = -1
			}
		}
		return emptyRow
	}
	_ = r.directive([]byte(head[first]))
	r.split = func(line []byte) ([][]byte, error) {
		row := r.splitW3C(line)
		at := r.at[objectRole]
		if row == nil {
			return nil, notW3C
		} else if len(textfile.Cell(row, at)) == 0 {
			return row, nil
		}
		r.object = append(append(r.object[:0], textfile.Cell(row, host)...), row[at]...)
		if q := bytes.TrimPrefix(textfile.Cell(row, query), []byte("?")); len(q) > 0 && !bytes.Contains(row[at], []byte("?")) {
			r.object = append(append(r.object, '?'), q...)
		}
		row[at] = r.object
		return row, nil
	}
	end := first + 1
	for end < len(head) && (w3cFields(head[end]) == nil || head[end] == head[first]) {
		end++
	}
	return r.sampleOf(head[first:end]), nil
}

// splitW3C returns nil unless the line has all the fields. Those between tabs may hold spaces.
func (t *table) splitW3C(line []byte) [][]byte {
	for _, t.splitter.Separator = range [...]byte{textfile.Blanks, '\t'} {
		if row, _ := t.splitter.Split(line); len(row) == len(t.titles) {
			for i := range row {
				if string(row[i]) == "-" {
					row[i] = nil
				}
			}
			return row
		}
	}
	return nil
}

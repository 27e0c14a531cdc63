package mobility

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"decider/internal/input/textfile"
	"decider/internal/input/units"
	"decider/internal/model"
)

// The parts of a contact, in the order of a table without titles.
const (
	partA = iota
	partB
	partFrom
	partTo
	partDelay
	parts
)

// titles has the likeliest first. From and to are the nodes where other titles are the times.
var titles = [parts][]string{
	partA:     {"a", "node1", "nodea", "id1", "source", "src", "u", "from"},
	partB:     {"b", "node2", "nodeb", "id2", "target", "destination", "dst", "v", "to"},
	partFrom:  {"start", "starttime", "begin", "from"},
	partTo:    {"end", "endtime", "stop", "until", "to"},
	partDelay: {"delay", "latency", "owlt"},
}

const wantRow = "a contact is a,b,from,to, in seconds, and may end in a delay"

// layout says where a table has each part, and in what unit.
type layout struct {
	line    int // the header's, or 0
	titles  []string
	columns [parts]int           // -1 for none
	units   [parts]time.Duration // 0 where no title says
	mark    textfile.Mark
}

// findHeader looks among the first lines, and in the comments before them.
func findHeader(head []string) *layout {
	const mostTitleLines = 3
	splitter, seen := textfile.Splitter{Separator: textfile.Separator(textfile.DataLines(head))}, 0
	for i := 0; i < len(head) && seen < mostTitleLines; i++ {
		line := strings.TrimLeft(head[i], "#%/ ")
		for _, s := range []textfile.Splitter{splitter, {Separator: textfile.Separator([]string{line})}} {
			if l := layoutOf(s.Titles(line)); l != nil {
				l.line = i + 1
				return l
			}
		}
		if cells := splitter.Strings(head[i]); len(textfile.DataLines(head[i:i+1])) > 0 {
			if startsWithDigit(textfile.Cell(cells, partFrom)) && len(cells) > partTo {
				return nil
			}
			seen++
		}
	}
	return nil
}

func startsWithDigit(text string) bool {
	return text != "" && strings.Contains("0123456789.", text[:1])
}

// layoutOf returns nil unless the titles name both nodes and both times.
func layoutOf(row []string) *layout {
	l := &layout{titles: row}
	names, unitOf := make([]string, len(row)), make([]time.Duration, len(row))
	for i, title := range row {
		words := textfile.Words(title)
		if last := len(words) - 1; last > 0 && !startsWithDigit(words[last]) {
			if unit, err := units.ParseTimeUnit(words[last]); err == nil {
				words, unitOf[i] = words[:last], unit
			}
		}
		names[i] = strings.Join(words, "")
	}
	for _, part := range []int{partFrom, partTo, partA, partB, partDelay} {
		l.columns[part] = -1
		for _, title := range titles[part] {
			if i := slices.Index(names, title); i >= 0 {
				l.columns[part], l.units[part], names[i] = i, unitOf[i], ""
				break
			}
		}
		if l.columns[part] < 0 && part != partDelay {
			return nil
		}
	}
	return l
}

func readTable(s *source) (contacts []contact, err error) {
	if kind := textfile.Resembles(s.head); kind != "" {
		return nil, s.errorf("this is %s; %s", kind, wantRow)
	}
	l := findHeader(s.head)
	if l == nil {
		l = &layout{columns: [parts]int{partA, partB, partFrom, partTo, partDelay}}
	}
	for i, title := range l.titles {
		if !slices.Contains(l.columns[:], i) && title != "" {
			s.tally.Add(l.line, "column", fmt.Sprintf("ignored: %.40q", title))
		}
	}
	rows := textfile.DataLines(s.head[l.line:])
	splitter := textfile.Splitter{Separator: textfile.Separator(rows)}
	var numbers []string
	for _, row := range rows {
		cells := splitter.Strings(row)
		for _, column := range l.columns[partFrom:] {
			numbers = append(numbers, textfile.Cell(cells, column))
		}
	}
	l.mark = textfile.DecimalMark(numbers)
	err = s.eachLine(func(number int, line []byte) error {
		cells, closed := splitter.Split(line)
		switch {
		case number <= l.line || len(cells) == 0:
			return nil
		case len(cells) == 1 && l.line == 0 && len(s.names) == 0:
			s.tally.Add(number, "line", "taken as a title")
			return nil
		case !closed:
			return errors.New("a quote is not closed")
		}
		c, err := l.read(s, textfile.Strings(cells), number)
		if err == nil {
			contacts, err = s.keep(contacts, c)
		}
		return err
	})
	return contacts, err
}

func (l *layout) read(s *source, row []string, line int) (c contact, err error) {
	cell := func(part int) string { return textfile.Cell(row, l.columns[part]) }
	switch {
	case cell(partFrom) == "":
		return c, errors.New("the row has no time; " + wantRow)
	case l.line == 0 && len(row) > parts:
		return c, fmt.Errorf("the row has %d cells; %s, or else a header names those columns", len(row), wantRow)
	case l.line > 0 && len(row) > len(l.titles):
		return c, fmt.Errorf("the row has %d cells, and the header %d", len(row), len(l.titles))
	}
	c = contact{to: model.Never, delay: OwnDelay, line: line}
	if c.from, err = l.duration(cell(partFrom), partFrom); err != nil {
		return c, fmt.Errorf("from: %w; %s", err, wantRow)
	}
	if end := strings.ToLower(cell(partTo)); end != "inf" && end != "never" {
		if c.to, err = l.duration(end, partTo); err != nil {
			return c, fmt.Errorf("to: %w; a contact without an end has inf", err)
		}
	}
	if c.to < c.from {
		return c, fmt.Errorf("the contact ends at %s, before it begins at %s", units.FormatDuration(c.to), units.FormatDuration(c.from))
	}
	if text := cell(partDelay); text != "" {
		if c.delay, err = l.delay(s, text, line); err != nil {
			return c, fmt.Errorf("delay: %w", err)
		}
	}
	a, errA := s.node(cell(partA))
	b, errB := s.node(cell(partB))
	c.pair = pairOf(a, b)
	if errA != nil {
		return c, errA
	}
	return c, errB
}

func (l *layout) delay(s *source, text string, line int) (time.Duration, error) {
	delay, err := l.duration(text, partDelay)
	if delay > maxDelay {
		return 0, fmt.Errorf("%s is beyond the limit of an hour", units.FormatDuration(delay))
	}
	if delay >= time.Second && l.units[partDelay] == 0 && startsWithDigit(text[len(text)-1:]) {
		s.tally.Add(line, "delay", "of 1 or more taken as seconds; a unit, as in 5ms or in the title delay_ms, says otherwise")
	}
	return delay, err
}

// duration reads a number in the column's unit, or one with a unit of its own.
func (l *layout) duration(text string, part int) (time.Duration, error) {
	digits := strings.TrimRight(text, "abcdefghijklmnopqrstuvwxyzµμABCDEFGHIJKLMNOPQRSTUVWXYZ ")
	unit := l.units[part]
	if digits != text {
		var err error
		if unit, err = units.ParseTimeUnit(strings.TrimSpace(text[len(digits):])); err != nil || digits == "" {
			return 0, fmt.Errorf("%.40q is not a time", text)
		}
	}
	if unit == 0 {
		unit = time.Second
	}
	count, err := number(digits, l.mark)
	if err != nil {
		return 0, err
	}
	return timeOf(count, unit)
}

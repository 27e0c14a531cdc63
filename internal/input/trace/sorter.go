package trace

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"
)

// runSize is how many bytes of requests are sorted in memory at a time.
const runSize = 16 << 20

// sorter is a stable external merge sort. It writes sorted runs to a scratch
// file, unless all requests fit in one.
type sorter struct {
	limit    int
	earliest time.Duration
	records  []byte
	index    []placed

	scratch *os.File
	written int64
	runs    []*io.SectionReader
}

// placed is where a request's record lies in the run being gathered.
type placed struct {
	time       time.Duration
	start, end int32
}

func newSorter(limit int) *sorter { return &sorter{limit: limit} }

func (s *sorter) add(e Entry, line int) error {
	if len(s.records) >= s.limit {
		if err := s.spill(); err != nil {
			return err
		}
	}
	start := len(s.records)
	for _, n := range [...]int64{int64(e.Time), int64(line), e.Size, int64(len(e.Client)), int64(len(e.Object))} {
		s.records = binary.AppendVarint(s.records, n)
	}
	s.records = append(append(s.records, e.Client...), e.Object...)
	s.index = append(s.index, placed{e.Time, int32(start), int32(len(s.records))})
	s.earliest = min(s.earliest, e.Time)
	return nil
}

// takeRun returns the records gathered so far, in order.
func (s *sorter) takeRun() []byte {
	slices.SortFunc(s.index, func(a, b placed) int { return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.start, b.start)) })
	run := make([]byte, 0, len(s.records))
	for _, p := range s.index {
		run = append(run, s.records[p.start:p.end]...)
	}
	s.records, s.index = s.records[:0], s.index[:0]
	return run
}

func (s *sorter) spill() (err error) {
	run := s.takeRun()
	if s.scratch == nil {
		s.scratch, err = scratchFile()
	}
	if err == nil {
		_, err = s.scratch.Write(run)
	}
	if err != nil {
		return fmt.Errorf("sorting the trace needs room for a copy of it; set TMPDIR to a folder that has it: %w", err)
	}
	s.runs = append(s.runs, io.NewSectionReader(s.scratch, s.written, int64(len(run))))
	s.written += int64(len(run))
	return nil
}

// scratchFile makes a file that goes when it is collected or the process ends,
// however it ends.
func scratchFile() (*os.File, error) {
	const create, deleteOnClose = os.O_RDWR | os.O_CREATE | os.O_EXCL, 0x04000000
	path := filepath.Join(os.TempDir(), "decider-sort-"+rand.Text())
	if runtime.GOOS == "windows" { // where an open file cannot be removed
		return os.OpenFile(path, create|deleteOnClose, 0o600)
	}
	f, err := os.OpenFile(path, create, 0o600)
	if err != nil {
		return nil, err
	}
	return f, os.Remove(path)
}

func (s *sorter) finish() (err error) {
	if s.scratch != nil {
		err = s.spill()
	} else {
		run := s.takeRun()
		s.runs = append(s.runs, io.NewSectionReader(bytes.NewReader(run), 0, int64(len(run))))
	}
	s.records, s.index = nil, nil
	return err
}

// cursor is at one request of a run.
type cursor struct {
	in    *bufio.Reader
	entry Entry
	line  int
	names []byte
}

func (c *cursor) advance() (err error) {
	var n [5]int64
	for i := range n {
		if n[i], err = binary.ReadVarint(c.in); err != nil {
			return err
		}
	}
	c.names = slices.Grow(c.names[:0], int(n[3]+n[4]))[:n[3]+n[4]]
	c.entry, c.line = Entry{Time: time.Duration(n[0]), Size: n[2], Client: c.names[:n[3]], Object: c.names[n[3]:]}, int(n[1])
	_, err = io.ReadFull(c.in, c.names)
	return err
}

// merger keeps the runs in the order of their next requests.
type merger struct {
	cursors  []*cursor
	unread   []*cursor // those that have to advance first
	earliest time.Duration
}

func (s *sorter) merge() *merger {
	m := &merger{earliest: s.earliest}
	buffer := min(max(s.limit/len(s.runs), 4<<10), 64<<10)
	for _, run := range s.runs {
		m.unread = append(m.unread, &cursor{in: bufio.NewReaderSize(io.NewSectionReader(run, 0, run.Size()), buffer)})
	}
	return m
}

func (m *merger) next() (e Entry, line int, err error) {
	for _, c := range m.unread {
		if err := c.advance(); errors.Is(err, io.EOF) {
			continue
		} else if err != nil {
			return Entry{}, 0, err
		}
		// The earliest is last, where it is cheap to take off and put back.
		at, _ := slices.BinarySearchFunc(m.cursors, c, func(a, b *cursor) int {
			return cmp.Or(cmp.Compare(b.entry.Time, a.entry.Time), cmp.Compare(b.line, a.line))
		})
		m.cursors = slices.Insert(m.cursors, at, c)
	}
	m.unread = m.unread[:0]
	if len(m.cursors) == 0 {
		return Entry{}, 0, io.EOF
	}
	first := m.cursors[len(m.cursors)-1]
	m.cursors, m.unread = m.cursors[:len(m.cursors)-1], append(m.unread, first)
	e = first.entry
	e.Time -= m.earliest
	return e, first.line, nil
}

package decisionlog

import (
	"bufio"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"time"

	"decider/internal/fault"
)

// maxLine allows for the header of the largest graph.
const maxLine = 64 << 20

// Step is one decision, with nodes by name. Peer and From may be empty.
type Step struct {
	Time   time.Duration `json:"time_ns"`
	Node   string        `json:"node"`
	Kind   string        `json:"decision"`
	Object string        `json:"object"`
	Peer   string        `json:"peer,omitempty"`
	Event  string        `json:"event"`
	From   string        `json:"from,omitempty"`
}

func (s Step) String() string {
	text := fmt.Sprintf("%.9fs  %s: %s %s", s.Time.Seconds(), s.Node, s.Kind, s.Object)
	if s.Peer != "" {
		text += " to " + s.Peer
	}
	if text += ", on " + s.Event; s.From != "" {
		text += " from " + s.From
	}
	return text
}

// Reader streams a log.
type Reader struct {
	Header
	file  *os.File
	lines *bufio.Scanner
	line  int
}

// Open reads a log's header. The caller closes the reader.
func Open(path string) (*Reader, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fault.Inputf("%w", err)
	}
	r := &Reader{file: file, line: 1}
	if err := r.readHeader(); err != nil {
		r.Close()
		return nil, fault.Inputf("%s: %w", path, err)
	}
	return r, nil
}

func (r *Reader) readHeader() error {
	buffered := bufio.NewReader(r.file)
	var text io.Reader = buffered
	// A log that its owner has unpacked is as good.
	if magic, _ := buffered.Peek(2); string(magic) == "\x1f\x8b" {
		var err error
		if text, err = gzip.NewReader(buffered); err != nil {
			return err
		}
	}
	r.lines = bufio.NewScanner(text)
	r.lines.Buffer(nil, maxLine)
	if !r.lines.Scan() || json.Unmarshal(r.lines.Bytes(), &r.Header) != nil || r.Format != formatName {
		return fmt.Errorf("this is not a decision log; `decider run --record` writes them")
	}
	if r.Version > formatVersion {
		return fmt.Errorf("the log has format version %d, and this decider reads up to %d", r.Version, formatVersion)
	}
	return nil
}

// Close releases the file.
func (r *Reader) Close() { _ = r.file.Close() }

// Next returns the next step, or nil at the end.
func (r *Reader) Next() (*Step, error) {
	r.line++
	if !r.lines.Scan() {
		if err := r.lines.Err(); err != nil {
			return nil, r.damaged(err.Error())
		}
		return nil, r.damaged("it stops before its run's end")
	}
	if r.lines.Text() == endLine {
		return nil, nil
	}
	fields := strings.Split(r.lines.Text(), "\t")
	if len(fields) < 7 {
		return nil, r.damaged("too few fields")
	}
	at, err := strconv.ParseInt(fields[0], 10, 64)
	if err != nil {
		return nil, r.damaged("no time")
	}
	s := &Step{Time: time.Duration(at), Kind: fields[4], Event: fields[5], Object: fields[6]}
	for i, name := range []*string{&s.Node, &s.Peer, &s.From} {
		switch id, err := strconv.Atoi(fields[1+i]); {
		case err != nil || id >= len(r.Nodes) || (id < 0 && i == 0):
			return nil, r.damaged("an unknown node")
		case id >= 0:
			*name = r.Nodes[id]
		}
	}
	return s, nil
}

func (r *Reader) damaged(cause string) error {
	return fault.Inputf("%s:%d: the log is damaged: %s", r.file.Name(), r.line, cause)
}

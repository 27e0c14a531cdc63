package decisionlog

import (
	"bufio"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"time"

	"decider/internal/fault"
)

// maxLine allows for the links of the largest graph.
const maxLine = 256 << 20

// Step is one decision, with nodes by name. Peer and From may be empty.
type Step struct {
	Time   time.Duration `json:"time_ns"`
	Node   string        `json:"node"`
	Kind   string        `json:"decision"`
	Object string        `json:"object"`
	Peer   string        `json:"peer,omitempty"`
	Event  string        `json:"event"`
	From   string        `json:"from,omitempty"`
	// The same nodes as places in Header.Nodes, or -1.
	NodeID, PeerID, FromID int32 `json:"-"`
}

func (s Step) String() string {
	text := fmt.Sprintf("%.9fs  %s: %s %s", s.Time.Seconds(), s.Node, s.Kind, s.Object)
	if s.Peer != "" {
		text += " to " + s.Peer
	}
	text += ", on " + s.Event
	if s.From != "" {
		text += " from " + s.From
	}
	return text
}

// Reader streams a log.
type Reader struct {
	Header
	// Network is set once Next has reached the end, unless the log has version 1.
	Network *Network
	// OnLink and OnMove, if set, hear of those lines as Next passes them.
	OnLink func(at time.Duration, a, b int32, up bool)
	OnMove func(at time.Duration, node int32, x, y, vx, vy float64)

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
	for r.line++; r.lines.Scan(); r.line++ {
		f := fields{left: r.lines.Text(), nodes: r.Nodes}
		var step *Step
		switch first := f.text(); first {
		case endLine:
			return nil, nil
		case linkLine:
			at, a, b, up := f.time(f.text()), f.node(0), f.node(0), f.text() == "true"
			if f.fault == "" && r.OnLink != nil {
				r.OnLink(at, a, b, up)
			}
		case moveLine:
			at, node, x, y, vx, vy := f.time(f.text()), f.node(0), f.real(), f.real(), f.real(), f.real()
			if f.fault == "" && r.OnMove != nil {
				r.OnMove(at, node, x, y, vx, vy)
			}
		case networkLine:
			r.Network = f.network()
		default:
			step = f.step(first)
		}
		if f.fault != "" {
			return nil, r.damaged(f.fault)
		}
		if step != nil {
			return step, nil
		}
	}
	if err := r.lines.Err(); err != nil {
		return nil, r.damaged(err.Error())
	}
	return nil, r.damaged("it stops before its run's end")
}

func (r *Reader) damaged(cause string) error {
	return fault.Inputf("%s:%d: the log is damaged: %s", r.file.Name(), r.line, cause)
}

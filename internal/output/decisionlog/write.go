// Package decisionlog records a run's decisions, and finds where two runs part.
//
// A log is gzipped text: a JSON header, then a line of tab-separated fields for
// each decision, then the line "end" if the run finished.
package decisionlog

import (
	"bufio"
	"compress/gzip"
	"encoding/json"
	"errors"
	"io"
	"strconv"
	"sync"

	"decider/internal/model"
)

const (
	formatName    = "decider-decisions"
	formatVersion = 1
	endLine       = "end"
)

// Header says whose decisions a log holds.
type Header struct {
	Format   string   `json:"format"`
	Version  int      `json:"version"`
	Strategy string   `json:"strategy"`
	Engine   string   `json:"engine"`
	Seed     uint64   `json:"seed"`
	Nodes    []string `json:"nodes"`
}

// Writer writes a log. It keeps its first error for Close.
type Writer struct {
	// A run that was given up on may still be deciding when its log is closed.
	mu     sync.Mutex
	closed bool
	zip    *gzip.Writer
	out    *bufio.Writer
}

// NewWriter starts a log. It fills in the header's format and nodes.
func NewWriter(w io.Writer, h Header, g *model.Graph) *Writer {
	zip, _ := gzip.NewWriterLevel(w, gzip.BestSpeed)
	log := &Writer{zip: zip, out: bufio.NewWriterSize(zip, 64<<10)}
	h.Format, h.Version = formatName, formatVersion
	for _, n := range g.Nodes {
		h.Nodes = append(h.Nodes, n.Name)
	}
	_ = json.NewEncoder(log.out).Encode(h)
	return log
}

// Write adds a decision about the named object.
func (w *Writer) Write(d model.Decision, object string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.closed {
		return
	}
	line := w.out.AvailableBuffer()
	for _, n := range [...]int64{int64(d.At), int64(d.Node), int64(d.Peer), int64(d.From)} {
		line = append(strconv.AppendInt(line, n, 10), '\t')
	}
	line = append(append(line, d.Kind.String()...), '\t')
	line = append(append(line, d.Event...), '\t')
	for _, c := range []byte(object) {
		// A name is a URI, but a client could send anything.
		line = append(line, max(c, ' '))
	}
	_, _ = w.out.Write(append(line, '\n'))
}

// Close ends the log, saying whether the run finished. It does not close the
// underlying writer.
func (w *Writer) Close(finished bool) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.closed = true; finished {
		_, _ = w.out.WriteString(endLine + "\n")
	}
	if err := w.out.Flush(); err != nil {
		return errors.Join(errors.New("cannot write the decision log"), err)
	}
	return w.zip.Close()
}

// Package decisionlog records a run's decisions, and finds where two runs differ.
//
// A log is gzipped text: a JSON header, then a line of tab-separated fields for
// each decision, link change and move, then, if the run finished, a line that
// describes the network and the line "end".
package decisionlog

import (
	"bufio"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"sync"
	"time"

	"decider/internal/model"
)

const (
	formatName = "decider-decisions"
	// Version 1 has only decisions.
	formatVersion = 2
)

// The words that begin the lines which are not decisions.
const (
	linkLine    = "link"
	moveLine    = "move"
	networkLine = "network"
	endLine     = "end"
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

// Network is what a run took place in. It comes last in a log, because a user's
// scenario shows its producers and consumers only as it runs.
type Network struct {
	// Links leaves out those that come and go, which have their own lines.
	Links     [][2]int32 `json:"links"`
	Producers []int32    `json:"producers"`
	Consumers []int32    `json:"consumers"`
	// Capacities and Positions are by node. A node without a place has no position.
	Capacities []int64       `json:"capacities"`
	Positions  []*[2]float64 `json:"positions"`
	// Away lists when moving nodes are not there: a node, and two times in nanoseconds. The second is 0 for never.
	Away [][3]int64 `json:"away,omitempty"`
}

func networkOf(w *model.World) Network {
	n := Network{Producers: w.Producers, Consumers: w.Consumers, Capacities: w.Capacity, Positions: make([]*[2]float64, len(w.Graph.Nodes))}
	for _, l := range w.Graph.Links {
		if !l.Intermittent {
			n.Links = append(n.Links, [2]int32{l.A, l.B})
		}
	}
	for _, o := range w.Outages {
		if o.Node >= 0 && w.Graph.Tracks != nil && len(w.Graph.Tracks[o.Node]) > 0 {
			n.Away = append(n.Away, [3]int64{int64(o.Node), int64(o.Start), int64(o.End)})
		}
	}
	for i, node := range w.Graph.Nodes {
		if node.Placed {
			n.Positions[i] = &[2]float64{node.X, node.Y}
		}
	}
	return n
}

// Writer writes a log. It keeps its first error for Close.
type Writer struct {
	// A run that was given up on may still be deciding when its log is closed.
	mu     sync.Mutex
	closed bool
	zip    *gzip.Writer
	out    *bufio.Writer
	world  *model.World
}

// Attach starts a log, and has the setup's run write to it. It fills in the
// header's format and nodes.
func Attach(w io.Writer, h Header, setup *model.Setup, name func(object int32) string) *Writer {
	zip, _ := gzip.NewWriterLevel(w, gzip.BestSpeed)
	log := &Writer{zip: zip, out: bufio.NewWriterSize(zip, 64<<10), world: setup.World}
	h.Format, h.Version = formatName, formatVersion
	for _, n := range setup.World.Graph.Nodes {
		h.Nodes = append(h.Nodes, n.Name)
	}
	_ = json.NewEncoder(log.out).Encode(h)
	setup.OnDecision = func(d model.Decision) { log.write(d, name(d.Object)) }
	setup.OnLink = func(at time.Duration, a, b int32, up bool) {
		log.printf("%s\t%d\t%d\t%d\t%t\n", linkLine, at, a, b, up)
	}
	setup.OnMove = func(at time.Duration, node int32, x, y, vx, vy float64) {
		log.printf("%s\t%d\t%d\t%g\t%g\t%g\t%g\n", moveLine, at, node, x, y, vx, vy)
	}
	return log
}

func (w *Writer) printf(format string, args ...any) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if !w.closed {
		fmt.Fprintf(w.out, format, args...)
	}
}

func (w *Writer) write(d model.Decision, object string) {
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
	w.closed = true
	if finished {
		network, err := json.Marshal(networkOf(w.world))
		if err != nil {
			return fmt.Errorf("cannot write the decision log: %w", err)
		}
		fmt.Fprintf(w.out, "%s\t%s\n%s\n", networkLine, network, endLine)
	}
	if err := w.out.Flush(); err != nil {
		return errors.Join(errors.New("cannot write the decision log"), err)
	}
	return w.zip.Close()
}

package mobility

import (
	"fmt"
	"time"

	"decider/internal/model"
)

// Motion is a trace of moving nodes.
type Motion struct {
	Format string
	Nodes  []Node
	// Start is the file's own time at the run's start. End is the run's time from which nothing moves.
	Start, End time.Duration
	Notes      []string
}

// Node has a radio.
type Node struct {
	Name  string
	Track model.Track
	// Stints are the times at which it is there, in order. It jumps only between two of them.
	Stints []Stint
}

// Stint lasts from one time up to another, which may be model.Never.
type Stint struct{ From, To time.Duration }

var errTooManyLegs = fmt.Errorf("there are more moves than the limit of %d", maxLegs)

// Fixed returns a node that stands in one place for good.
func Fixed(name string, x, y float64) Node {
	return Node{Name: name, Track: model.Track{{X: x, Y: y}}, Stints: []Stint{{0, model.Never}}}
}

// Absences returns the times at which the node is not there.
func (n *Node) Absences() (absences []Stint) {
	var left time.Duration
	for _, s := range n.Stints {
		if s.From > left {
			absences = append(absences, Stint{left, s.From})
		}
		left = s.To
	}
	if left != model.Never {
		absences = append(absences, Stint{left, model.Never})
	}
	return absences
}

// turn starts a leg, in place of those from its time on.
func (n *Node) turn(leg model.Leg) {
	for len(n.Track) > 0 && n.Track[len(n.Track)-1].Start >= leg.Start {
		n.Track = n.Track[:len(n.Track)-1]
	}
	n.Track = append(n.Track, leg)
}

// travel takes the node straight from where it is at one time to a place at a later one, and stops it there.
func (n *Node) travel(from, to time.Duration, x, y float64) {
	x0, y0 := n.Track[n.Track.Index(from)].At(from)
	seconds := (to - from).Seconds()
	n.turn(model.Leg{Start: from, X: x0, Y: y0, VX: (x - x0) / seconds, VY: (y - y0) / seconds})
	n.turn(model.Leg{Start: to, X: x, Y: y})
}

// ReadMotion reads an ns-2 mobility trace, or SUMO's floating car data.
func ReadMotion(path string) (*Motion, error) { return readFile(path, readMotion) }

func readMotion(s *source) (m *Motion, err error) {
	m = &Motion{Format: s.format()}
	switch m.Format {
	case NS2:
		m.Nodes, err = readNS2(s)
	case FCD:
		m.Nodes, err = readFCD(s)
	case ONE, Table:
		err = s.errorf("this is a list of contacts; give it as topology.contacts")
	default:
		err = s.errorf("this is neither an ns-2 mobility trace, with lines such as `$node_(0) set X_ 10`, nor SUMO's <fcd-export>")
	}
	if err != nil {
		return nil, err
	}
	if len(m.Nodes) == 0 {
		return nil, s.errorf("the file has no nodes")
	}
	for _, n := range m.Nodes {
		m.End = max(m.End, n.Track[len(n.Track)-1].Start)
	}
	m.Start, m.Notes = s.start, s.notes()
	return m, nil
}

package decisions

import (
	"time"

	"decider/internal/model"
)

// LoadMeter measures how busy each link has been of late, in each direction.
type LoadMeter struct {
	core   *core
	window time.Duration
	frames model.Frames
	faces  []faceLoad // by the face that packets arrive at
}

// faceLoad has the bytes of the present window and of the one before it.
type faceLoad struct {
	window    int64
	now, last int64
}

// NewLoadMeter returns a meter that averages over the window. Call it from Start.
func NewLoadMeter(net *Network, window time.Duration) *LoadMeter {
	c := net.core
	c.mustBeStarting("NewLoadMeter")
	if window <= 0 {
		violate("asked for link load over a window of %v", window)
	}
	m := &LoadMeter{core: c, window: window, frames: model.FramesIn(c.run.World)}
	c.meters = append(c.meters, m)
	return m
}

// Load returns the share of the link's rate that packets from a node to its neighbour
// have taken. It counts them as they arrive, without Nacks and looping Interests.
func (m *LoadMeter) Load(from, to *Node) float64 {
	face := from.mustFaceTo(to, "asked for the load of a link to") ^ 1
	rate := m.core.run.World.Graph.Links[face>>1].Rate
	if rate <= 0 {
		return 0
	}
	// The window before counts for the part of it that a sliding one still covers.
	l, past := m.at(face), float64(m.core.run.Now%m.window)/float64(m.window)
	return (float64(l.now) + float64(l.last)*(1-past)) * 8 / (float64(rate) * m.window.Seconds())
}

func (m *LoadMeter) at(face int32) *faceLoad {
	for int(face) >= len(m.faces) {
		m.faces = append(m.faces, faceLoad{})
	}
	l := &m.faces[face]
	switch window := int64(m.core.run.Now / m.window); window - l.window {
	case 0:
	case 1:
		*l = faceLoad{window: window, last: l.now}
	default:
		*l = faceLoad{window: window}
	}
	return l
}

// meters are all of a run's.
type meters []*LoadMeter

func (all meters) interest(face int32) {
	for _, m := range all {
		m.at(face).now += int64(m.frames.Interest)
	}
}

func (all meters) data(face int32, size int64) {
	for _, m := range all {
		m.at(face).now += m.frameOf(size)
	}
}

// Only a scenario's Data has its own size on the wire.
func (m *LoadMeter) frameOf(size int64) int64 {
	if m.core.scenario == nil {
		return int64(m.frames.Data)
	}
	return int64(m.frames.Data) + size - m.core.scenario.Room()
}

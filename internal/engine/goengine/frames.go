package goengine

import (
	"context"

	"decider/internal/engine"
	"decider/internal/metrics"
	"decider/internal/model"
)

// Frame is a packet that was handed to a link, or that the link then lost.
type Frame struct {
	Link       int32
	Data, Nack bool // else it is an Interest
	Bytes      int64
	Tag        model.Tag
	Fate       Fate
}

// Fate is what a link has done with a frame.
type Fate uint8

// Every frame is Accepted or Overflowed. One that was accepted may later be Lost.
const (
	Accepted Fate = iota
	Overflowed
	Lost
)

// RunLogged is Run, and tells of every frame, so that a run's figures can be recounted.
func RunLogged(ctx context.Context, core engine.Core, onFrame func(Frame)) (*metrics.Result, error) {
	return run(ctx, core, onFrame)
}

// logSent comes before the link has taken the frame.
func (e *simulation) logSent(face int32, p *packet) {
	fate := Accepted
	if f := &e.faces[face]; !e.idle(f) && f.queue.Len() >= f.limit {
		fate = Overflowed
	}
	e.log(face, p, fate)
}

func (e *simulation) log(face int32, p *packet, fate Fate) {
	e.onFrame(Frame{
		Link: face >> 1, Data: p.kind == data, Nack: p.kind > data, Bytes: int64(e.faces[face].bytes[p.kind]), Tag: p.tag, Fate: fate,
	})
}

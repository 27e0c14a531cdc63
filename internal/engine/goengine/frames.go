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

func (e *simulation) log(face int32, p *packet, fate Fate) {
	if e.onFrame != nil {
		e.onFrame(Frame{Link: face >> 1, Data: p.kind == data, Nack: p.kind > data, Bytes: int64(e.bytes[p.kind]), Tag: p.tag, Fate: fate})
	}
}

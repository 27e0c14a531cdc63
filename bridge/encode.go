package bridge

import (
	"bytes"
	"time"

	"github.com/vmihailenco/msgpack/v5"

	"decider/internal/model"
)

// encoder writes the server's messages. Writing to memory cannot fail.
type encoder struct {
	buffer bytes.Buffer
	pack   *msgpack.Encoder
}

func (e *encoder) begin(kind string, fields int) {
	e.buffer.Reset()
	if e.pack == nil {
		e.pack = msgpack.NewEncoder(&e.buffer)
		e.pack.UseCompactInts(true)
	}
	e.array(fields + 1)
	_ = e.pack.EncodeString(kind)
}

func (e *encoder) array(n int) { _ = e.pack.EncodeArrayLen(n) }

func (e *encoder) integers(values ...int64) {
	b := e.buffer.AvailableBuffer()
	for _, v := range values {
		b = appendInteger(b, v)
	}
	e.buffer.Write(b)
}

func (e *encoder) welcome(w *welcome) []byte {
	e.begin("welcome", 2)
	e.integers(ProtocolVersion)
	_ = e.pack.Encode(w)
	return e.buffer.Bytes()
}

// pace is the end of an answer, which only clients that ask for it get.
type pace struct {
	ranAhead int // how many of the upcoming timers the answer covers
	poll     bool
	// watched lists what has changed, and watches tells how each stands now.
	watched []model.Copy
	watches func(model.Copy) bool
	spare   []spareRoom // what has changed
}

// fields returns how many of an answer's optional fields are needed.
func (p *pace) fields() int {
	switch {
	case len(p.spare) > 0:
		return 4
	case p.ranAhead > 0 || p.poll || len(p.watched) > 0:
		return 3
	}
	return 0
}

func (e *encoder) answer(nextID uint64, actions []model.Action, removed []model.Copy, p pace) []byte {
	e.begin("answer", 3+p.fields())
	e.integers(int64(nextID))
	e.array(8 * len(actions))
	for _, a := range actions {
		e.integers(int64(a.Kind), int64(a.Node), int64(a.Face), int64(a.Back), int64(a.Object), int64(a.Origin), int64(a.Tag), int64(a.At))
	}
	e.array(2 * len(removed))
	for _, c := range removed {
		e.integers(int64(c.Node), int64(c.Object))
	}
	if p.fields() > 0 {
		e.pace(&p)
	}
	return e.buffer.Bytes()
}

func (e *encoder) pace(p *pace) {
	e.integers(int64(p.ranAhead))
	_ = e.pack.EncodeBool(p.poll)
	e.array(3 * len(p.watched))
	for _, c := range p.watched {
		e.integers(int64(c.Node), int64(c.Object))
		_ = e.pack.EncodeBool(p.watches(c))
	}
	if len(p.spare) == 0 {
		return
	}
	e.array(2 * len(p.spare))
	for _, s := range p.spare {
		e.integers(int64(s.node), s.packets)
	}
}

func (e *encoder) requests(end time.Duration, requests []model.Request, catalog *model.Catalog) []byte {
	e.begin("requests", 2)
	e.integers(int64(end))
	e.array(5 * len(requests))
	for _, r := range requests {
		e.integers(int64(r.At), int64(r.Node), int64(r.Object), int64(catalog.OriginOf(r.Object)), int64(r.Chunks))
	}
	return e.buffer.Bytes()
}

func (e *encoder) done() []byte {
	e.begin("done", 0)
	return e.buffer.Bytes()
}

func encodeError(reason error) []byte {
	var e encoder
	e.begin("error", 1)
	_ = e.pack.EncodeString(reason.Error())
	return e.buffer.Bytes()
}

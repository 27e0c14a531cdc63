package metrics

import (
	"math"
	"time"

	"decider/internal/model"
)

type stage uint8

const (
	unused stage = iota
	open
	answered
	timedOut
	uncounted // ended, but made during the warm-up, ignored or discarded
)

// request is what is known of one request. It is kept for a while after its end,
// because under flooding its Interest travels on, and a producer may answer it late.
type request struct {
	start, end   time.Duration
	serial       uint32
	older        uint32 // the next open request for the same object at the same node, or 0
	node, object int32
	parts        Parts
	// interestHops counts the links that its Interests crossed, and firstHops those of the first.
	interestHops, firstHops int32
	// Once it is answered: the Data's links, and those to the producer and back if that is over 0.
	dataHops, roundTrip int32
	producer            int32 // the first that answered, if produced
	produced            bool
	measured            bool
	traffic             model.Traffic // once it has ended
	stage               stage
}

// maxRing bounds the ended requests that are kept, to about 60 MB.
const maxRing = 1 << 20

// requests keeps requests by serial number.
type requests struct {
	ring []request
	// aside holds the open requests that a full ring has overtaken.
	aside  map[uint32]*request
	linger time.Duration
	serial uint32
}

func (rs *requests) slot(serial uint32) *request { return &rs.ring[int(serial)&(len(rs.ring)-1)] }

// get returns nil for serial 0, and for a request that ended long ago.
func (rs *requests) get(serial uint32) *request {
	if q := rs.slot(serial); q.serial == serial && serial != 0 {
		return q
	}
	return rs.aside[serial]
}

// add returns the next request. Pointers to earlier ones are stale afterwards.
func (rs *requests) add(start time.Duration) *request {
	rs.serial = rs.serial%math.MaxInt32 + 1 // an idmap holds no negative value
	q := rs.slot(rs.serial)
	needed := q.stage == open || (q.stage != unused && start-q.end <= rs.linger)
	if needed && len(rs.ring) < maxRing {
		rs.double()
		q = rs.slot(rs.serial)
	}
	if q.stage == open {
		overtaken := *q
		rs.aside[q.serial] = &overtaken
	}
	*q = request{start: start, serial: rs.serial, stage: open}
	return q
}

func (rs *requests) double() {
	old := rs.ring
	rs.ring = make([]request, 2*len(old))
	for _, q := range old {
		if q.stage != unused {
			*rs.slot(q.serial) = q
		}
	}
}

func (rs *requests) end(q *request, now time.Duration, how stage) {
	q.end, q.stage = now, how
	if len(rs.aside) > 0 {
		delete(rs.aside, q.serial)
	}
}

package workload

import (
	"errors"
	"io"
	"math/rand/v2"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/input/trace"
	"decider/internal/model"
)

// Replay streams a scanned trace as requests.
type Replay struct {
	Scan     *Scan
	Settings experiment.Workload
	Seed     uint64
	// NodeOf gives the node of each of Scan.Clients. A request without a client
	// comes from a random one of Consumers.
	NodeOf, Consumers []int32
}

// Requests opens the requests from the first.
func (p *Replay) Requests() (model.RequestSource, error) {
	r, err := p.Scan.source.Open()
	if err != nil {
		return nil, err
	}
	return &replaySource{
		Replay:   p,
		reader:   r,
		left:     p.Scan.requests,
		arrivals: newArrivals(p.Settings, p.Seed),
		choices:  model.Rand(p.Seed, "requests", 0),
	}, nil
}

type replaySource struct {
	*Replay
	reader   *trace.Reader
	left     int64
	arrivals arrivals
	choices  *rand.Rand
}

func (s *replaySource) Read(buf []model.Request) (int, error) {
	for n := range buf {
		if s.left == 0 {
			return n, endOfRequests(n)
		}
		s.left--
		e, err := s.reader.Next()
		if err != nil && !errors.Is(err, io.EOF) {
			return n, err
		}
		object, knownObject := s.Scan.objects[string(e.Object)]
		client, knownClient := s.Scan.clients[string(e.Client)]
		if err != nil || !knownObject || !knownClient && len(e.Client) > 0 {
			return n, fault.Inputf("%s:%d: the trace changed while it was in use; it is read twice, so it must be a file that stays as it is",
				s.Settings.Trace.File, s.reader.Line())
		}
		if !s.Scan.timed {
			var ok bool
			if e.Time, ok = s.arrivals.next(); !ok {
				s.left = 0
				return n, endOfRequests(n)
			}
		}
		buf[n] = model.Request{At: e.Time + s.Scan.delay, Object: object, Chunks: 1}
		if knownClient {
			buf[n].Node = s.NodeOf[client]
		} else {
			buf[n].Node = s.Consumers[s.choices.IntN(len(s.Consumers))]
		}
	}
	return len(buf), nil
}

func (s *replaySource) Close() error { return s.reader.Close() }

// Demand counts each consumer's requests for each object, in a pass of its own.
func (p *Replay) Demand() (model.DemandFunc, error) {
	pair := func(node, object int32) uint64 { return uint64(node)<<32 | uint64(object) }
	counts, total := map[uint64]float64{}, 0
	err := model.EachRequest(p.Requests, func(r model.Request) bool {
		counts[pair(r.Node, r.Object)]++
		total++
		return true
	})
	if err != nil {
		return nil, err
	}
	return func(node, object int32) float64 { return counts[pair(node, object)] / float64(max(total, 1)) }, nil
}

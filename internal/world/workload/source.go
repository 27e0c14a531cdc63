package workload

import (
	"io"
	"math/rand/v2"
	"slices"
	"time"

	"decider/internal/model"
)

// Requests opens the requests from the first.
func (s *Synthetic) Requests() (model.RequestSource, error) {
	if len(s.common) == len(s.classes) {
		return s.openCommon(1), nil
	}
	return s.openAll(), nil
}

// openCommon opens the requests of the common classes, which have this share of the rate.
func (s *Synthetic) openCommon(share float64) model.RequestSource {
	w := s.settings
	w.Rate *= share
	source := &syntheticSource{
		Synthetic: s,
		share:     share,
		arrivals:  newArrivals(w, s.seed),
		choices:   model.Rand(s.seed, "requests", 0),
		viewing:   model.Rand(s.seed, "viewing", 0),
	}
	if slices.ContainsFunc(s.common, func(c *class) bool { return c.shots != nil }) {
		return newShotSource(source)
	}
	return source
}

type syntheticSource struct {
	*Synthetic
	share    float64
	arrivals arrivals
	// Viewing takes a varying number of draws. It has its own stream so that a
	// sweep over the correlation compares the same choices.
	choices, viewing *rand.Rand
}

func (s *syntheticSource) Read(buf []model.Request) (int, error) {
	for n := range buf {
		at, ok := s.arrivals.next()
		if !ok {
			return n, endOfRequests(n)
		}
		buf[n] = s.request(s.drawClass(s.share), at)
	}
	return len(buf), nil
}

func (s *syntheticSource) request(c *class, at time.Duration) model.Request {
	node := c.consumers[s.choices.IntN(len(c.consumers))]
	var item int32
	if c.shots != nil {
		item = c.shots.draw(at, s.choices)
	} else {
		item = c.law.rank(s.choices.Uint64())
	}
	if c.shuffles != nil {
		item = c.shuffles.apply(c.shuffles.epoch(at), item)
	}
	if c.keys != nil {
		item = c.rankings.apply(c.keys[s.groupOf[node]], item)
	}
	chunks := 1
	for chunks < c.Chunks && s.viewing.Float64() < c.Correlation {
		chunks++
	}
	return model.Request{At: at, Node: node, Object: c.first + item*int32(c.Chunks), Chunks: int32(chunks), Class: c.index}
}

// drawClass draws among the common classes without shots, whose shares sum to total.
func (s *syntheticSource) drawClass(total float64) *class {
	i := 0
	if len(s.common) > 1 {
		for x := s.choices.Float64() * total; i+1 < len(s.common) && x >= s.common[i].upTo; {
			i++
		}
	}
	return s.common[i]
}

func (*syntheticSource) Close() error { return nil }

// endOfRequests holds io.EOF back until a read that has no requests, so that
// no caller can lose the last ones.
func endOfRequests(read int) error {
	if read > 0 {
		return nil
	}
	return io.EOF
}

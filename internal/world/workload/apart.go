package workload

import (
	"cmp"
	"math"
	"slices"
	"time"

	"decider/internal/input/experiment"
	"decider/internal/model"
)

// openAll merges the common classes' requests with those of each class that is apart.
func (s *Synthetic) openAll() model.RequestSource {
	m := &merger{left: cmp.Or(s.settings.Requests, math.MaxInt64)}
	if share := s.commonShare(); share*s.settings.Rate > 0 {
		source, one := s.openCommon(share), make([]model.Request, 1)
		m.add(func() (model.Request, bool) {
			n, _ := source.Read(one) // it ends, but never fails
			return one[0], n == 1
		})
	}
	for _, c := range s.classes {
		if c.apart() && s.settings.RateOf(c.Class) > 0 {
			m.add(s.openApart(c))
		}
	}
	return m
}

// commonShare is exactly 1 where the other classes have rates of their own, so that
// those do not move a request by a rounding error.
func (s *Synthetic) commonShare() (share float64) {
	if len(s.common) > 0 && !slices.ContainsFunc(s.classes, func(c *class) bool { return c.apart() && c.Share > 0 }) {
		return 1
	}
	for _, c := range s.common {
		share += c.Share
	}
	return share
}

// openApart returns a function that gives the class's next request, if there is one.
func (s *Synthetic) openApart(c *class) func() (model.Request, bool) {
	source := &syntheticSource{Synthetic: s, choices: s.rand(c, "requests apart"), viewing: s.rand(c, "viewing apart")}
	nextTime, taken := s.timesOf(c), int32(0)
	return func() (model.Request, bool) {
		at, ok := nextTime()
		switch {
		case !ok || (c.Missing && taken == c.ids):
			return model.Request{}, false
		case !c.Missing:
			return source.request(c, at), true
		}
		taken++
		node := c.consumers[source.choices.IntN(len(c.consumers))]
		return model.Request{At: at, Node: node, Object: c.first + taken - 1, Chunks: 1, Class: c.index}, true
	}
}

// timesOf returns a function that gives the time of the class's next request.
func (s *Synthetic) timesOf(c *class) func() (time.Duration, bool) {
	w := experiment.Workload{Rate: s.settings.RateOf(c.Class), Duration: s.settings.Duration}
	if c.shots != nil {
		w.Duration = time.Duration(s.settings.Horizon() * 1e9)
	}
	f := &feed{arrivals: newArrivals(w, s.seed), class: c}
	f.rng = s.rand(c, "arrivals apart")
	if c.shots == nil {
		f.now, f.end = c.Start, min(f.end, cmp.Or(c.Stop, never))
		return f.next
	}
	// Shots have the rate over the whole run, so the class takes its part of that.
	return func() (time.Duration, bool) {
		f.advance()
		for f.at < c.Start {
			f.advance()
		}
		return f.at, f.at != never && c.asksAt(f.at)
	}
}

// merger is a RequestSource over several sequences of requests.
type merger struct {
	lanes []lane // those that have not ended
	left  int64
}

type lane struct {
	head model.Request
	next func() (model.Request, bool)
}

func (m *merger) add(next func() (model.Request, bool)) {
	if head, ok := next(); ok {
		m.lanes = append(m.lanes, lane{head, next})
	}
}

func (m *merger) Read(buf []model.Request) (int, error) {
	for n := range buf {
		if len(m.lanes) == 0 || m.left == 0 {
			return n, endOfRequests(n)
		}
		first := 0
		for i := range m.lanes {
			if m.lanes[i].head.At < m.lanes[first].head.At {
				first = i
			}
		}
		buf[n] = m.lanes[first].head
		m.left--
		head, ok := m.lanes[first].next()
		m.lanes[first].head = head
		if !ok {
			m.lanes = slices.Delete(m.lanes, first, first+1)
		}
	}
	return len(buf), nil
}

func (*merger) Close() error { return nil }

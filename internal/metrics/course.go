package metrics

import "time"

// maxStages is even, so that stages can be joined in pairs.
const maxStages = 64

// Stage is a stretch of a run's requests, in the order in which they ended. Stages cover
// the warm-up too, and all but the last have the same number of requests.
type Stage struct {
	// Time is when the latest of its requests was made, in seconds.
	Time     float64 `json:"time_s"`
	Requests int64   `json:"requests"`
	Hits     int64   `json:"hits"`
	// Measured counts its requests that came after the warm-up.
	Measured int64 `json:"measured"`
	// Fill is the share of all stores' room that was in use at its end.
	Fill      float64 `json:"fill"`
	Evictions int64   `json:"evictions"`
}

// course tells whether a run has settled: whether stores still fill, and the hit ratio still moves.
type course struct {
	stages  []Stage
	current Stage
	latest  time.Duration
	width   int64 // in requests
	fill    func() float64
}

func (c *course) add(q *request, hit bool) {
	c.latest = max(c.latest, q.start)
	c.current.Requests++
	if hit {
		c.current.Hits++
	}
	if q.measured {
		c.current.Measured++
	}
	if c.current.Requests == c.width {
		c.endStage()
	}
}

func (c *course) endStage() {
	c.current.Time, c.current.Fill = c.latest.Seconds(), c.fill()
	c.stages = append(c.stages, c.current)
	c.current = Stage{}
	if len(c.stages) < maxStages {
		return
	}
	for i := range maxStages / 2 {
		earlier, both := c.stages[2*i], c.stages[2*i+1]
		both.Requests += earlier.Requests
		both.Hits += earlier.Hits
		both.Measured += earlier.Measured
		both.Evictions += earlier.Evictions
		c.stages[i] = both
	}
	c.stages = c.stages[:maxStages/2]
	c.width *= 2
}

func (c *course) finish() []Stage {
	if c.current.Requests > 0 {
		c.endStage()
	}
	return c.stages
}

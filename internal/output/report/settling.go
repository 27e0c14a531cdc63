package report

import (
	"fmt"
	"math"

	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/output/results"
)

// What counts as unsettled. docs/results.md gives the rates of false alarms that these come to.
const (
	// maxShortfall is by how much the stores may, over the measured part, have held less than at the end.
	maxShortfall = 0.05
	// maxGrowth is the share of what they hold that may have come in the run's second half.
	maxGrowth = 0.1
	// maxDrift is by how much the hit ratio may move from one half to the next, and
	// standardErrors how far beyond chance a larger move has to be.
	maxDrift       = 0.01
	standardErrors = 4
	// minStages gives each quarter of a run two stages.
	minStages = 8
)

// course is a run's stages, the warm-up's among them.
type course []metrics.Stage

// measuredFrom is the first stage that is mostly measured.
func (c course) measuredFrom() int {
	for i, s := range c {
		if 2*s.Measured > s.Requests {
			return i
		}
	}
	return len(c) - 1
}

func (c course) hitRatio() (ratio, requests float64) {
	for _, s := range c {
		ratio, requests = ratio+float64(s.Hits), requests+float64(s.Requests)
	}
	return ratio / requests, requests
}

// fillBefore is how full the stores were when a stage began.
func (c course) fillBefore(stage int) float64 {
	if stage == 0 {
		return 0
	}
	return c[stage-1].Fill
}

// scatter is the variance of one request's being a hit, as if requests were independent.
// Neighbouring stages tell it without the trend, and a video's chunks, for one, raise it.
func (c course) scatter() float64 {
	late := c[len(c)/2:]
	var sum float64
	for i := 1; i < len(late); i++ {
		a, m := late[i-1 : i].hitRatio()
		b, n := late[i : i+1].hitRatio()
		sum += (a - b) * (a - b) / (1/m + 1/n)
	}
	all, _ := c.hitRatio()
	return max(sum/float64(len(late)-1), all*(1-all))
}

// trend holds means over a cell's seeds.
type trend struct {
	// The stores' fill: half way through the run, over the measured part, and at the end.
	halfFill, meanFill, endFill float64
	// The hit ratio in two halves, and the variance of their difference.
	early, late, variance float64
}

// trendOf takes the part of each run that begins at the stage which from picks.
func trendOf(courses []course, from func(course) int) (t trend) {
	seeds := float64(len(courses))
	for _, c := range courses {
		first := from(c)
		_, measured := c[first:].hitRatio()
		for i := first; i < len(c); i++ {
			t.meanFill += (c.fillBefore(i) + c[i].Fill) / 2 * float64(c[i].Requests) / measured / seeds
		}
		t.halfFill += c.fillBefore(len(c)/2) / seeds
		t.endFill += c[len(c)-1].Fill / seeds
		// A short measured part would hide a slow climb, so the halves reach back into the warm-up.
		part := c[min(first, len(c)/2):]
		early, m := part[:len(part)/2].hitRatio()
		late, n := part[len(part)/2:].hitRatio()
		t.early += early / seeds
		t.late += late / seeds
		t.variance += c.scatter() * (1/m + 1/n) / (seeds * seeds)
	}
	return t
}

func (t trend) grows() bool { return t.halfFill < (1-maxGrowth)*t.endFill }
func (t trend) fills() bool { return t.grows() || t.meanFill < (1-maxShortfall)*t.endFill }

func (t trend) moves() bool {
	return math.Abs(t.late-t.early) > max(maxDrift, standardErrors*math.Sqrt(t.variance))
}

// unsettled is a cell whose means depend on how long its runs were.
type unsettled struct {
	trend
	run *results.Record
	// seconds is the runs' length, and warmup a time that would do. Where the runs never
	// settled, that is guessed.
	seconds, warmup float64
	guessed         bool
}

// unsettledIn returns nil if the cell has settled, or counts from cold on purpose.
func unsettledIn(c cell) (*unsettled, error) {
	if measure, _, err := c[0].Run.Measure(); err != nil || measure.Cold {
		return nil, err
	}
	u := &unsettled{run: c[0]}
	var courses []course
	for _, r := range c {
		whole, err := r.Detailed()
		if err != nil {
			return nil, err
		}
		// Where nothing is ever asked for twice, it does not matter how full the stores are.
		stages := course(whole.Result.Course)
		if hitRatio, _ := stages.hitRatio(); len(stages) >= minStages && hitRatio > 0 {
			courses, u.seconds = append(courses, stages), max(u.seconds, stages[len(stages)-1].Time)
		}
	}
	rise, fall := unexpected(c[0].Run)
	settled := func(t trend) bool {
		suspect := rise && t.late > t.early || fall && t.late < t.early
		return !t.fills() && (!suspect || !t.moves())
	}
	u.trend = trendOf(courses, course.measuredFrom)
	if settled(u.trend) {
		return nil, nil
	}
	for _, share := range []float64{1. / 32, 1. / 16, 1. / 8, 1. / 4, 1. / 2} {
		from := func(c course) int { return max(c.measuredFrom(), int(math.Ceil(share*float64(len(c))))) }
		if settled(trendOf(courses, from)) {
			// Twice the least that passes leaves room for other seeds.
			u.warmup = 2 * share * u.seconds
			return u, nil
		}
	}
	// Stores fill ever more slowly, so the time that they need at their present pace is doubled.
	lengths := 4.0
	if u.grows() {
		lengths = max(lengths, 2+(1-u.endFill)/(u.endFill-u.halfFill))
	}
	u.warmup, u.guessed = lengths*u.seconds, true
	return u, nil
}

// unexpected says which moves of the hit ratio the workload does not explain. A scenario
// or a trace may well make it fall, as when cars drive out of range.
func unexpected(run experiment.Run) (rise, fall bool) {
	c, err := run.Config()
	if err != nil {
		return true, false
	}
	steady := len(c.Outages) == 0 && c.Churn == nil && !c.Topology.Changes() && c.Workload.Reshuffle == nil
	for _, class := range c.Workload.Classes {
		steady = steady && class.ShotNoise == nil && !class.Timed()
	}
	return steady, steady && c.Workload.Trace == nil
}

// coldCaches warns of the cell that needs the longest warm-up, or is empty.
func (s *study) coldCaches() (string, error) {
	var worst *unsettled
	rows, cold := 0, 0
	for _, p := range s.points {
		for _, c := range p.cells {
			if len(c) == 0 {
				continue
			}
			rows++
			u, err := unsettledIn(c)
			if err != nil {
				return "", err
			}
			if u == nil {
				continue
			}
			cold++
			if worst == nil || u.warmup > worst.warmup {
				worst = u
			}
		}
	}
	if worst == nil {
		return "", nil
	}
	where := ""
	if rows > 1 {
		where = fmt.Sprintf(" in %d of %d rows", cold, rows)
	}
	return fmt.Sprintf("the caches are not warm%s: %s. %s. To count from cold on purpose, set measure.cold=true",
		where, worst.evidence(), worst.advice()), nil
}

func (u *unsettled) evidence() string {
	under := "under " + u.run.Run.Strategy.Label
	if len(u.run.Run.Swept) > 0 {
		under += ", " + Point(u.run.Run.Swept) + ","
	}
	switch {
	case u.grows():
		return fmt.Sprintf("%s the stores are still filling, from %.3g %% half way to %.3g %% at the end", under, 100*u.halfFill, 100*u.endFill)
	case u.fills():
		return fmt.Sprintf("%s the stores were filling while measured, %.3g %% full on average and %.3g %% at the end", under, 100*u.meanFill, 100*u.endFill)
	}
	return fmt.Sprintf("%s the hit ratio is still moving, from %.1f %% to %.1f %%", under, 100*u.early, 100*u.late)
}

// advice words the warm-up as the experiment words its length. It measures for as long as
// it warms up, or as long as before if that is longer.
func (u *unsettled) advice() string {
	verb := "Set"
	if u.guessed {
		verb = "Try"
	}
	config, err := u.run.Run.Config()
	warmup := roundUp(u.warmup)
	switch {
	case err != nil || config.Workload.Trace != nil:
		advice := fmt.Sprintf("%s workload.warmup=%ss", verb, text(warmup))
		if 2*warmup > u.seconds {
			advice += fmt.Sprintf(", with requests for longer than these %.3g s", u.seconds)
		}
		return advice
	case config.Workload.Duration == 0:
		requests := float64(config.Workload.Requests)
		warmup = math.Ceil(roundUp(u.warmup / u.seconds * requests))
		return fmt.Sprintf("%s workload.warmup='%s requests' and workload.requests=%s", verb, text(warmup), text(max(requests, 2*warmup)))
	}
	return fmt.Sprintf("%s workload.warmup=%ss and workload.duration=%ss", verb, text(warmup), text(max(config.Workload.Duration.Seconds(), 2*warmup)))
}

// roundUp keeps one significant digit.
func roundUp(x float64) float64 {
	x = max(x, 1e-3)
	if x < 1 {
		scale := math.Pow(10, -math.Floor(math.Log10(x)))
		return math.Ceil(x*scale) / scale
	}
	unit := math.Pow(10, math.Floor(math.Log10(x)))
	return math.Ceil(x/unit) * unit
}

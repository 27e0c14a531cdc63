package world

import (
	"decider/internal/fault"
	"decider/internal/metrics"
	"decider/internal/model"
)

// settleMeasure turns a warm-up that is a count into the time of the first measured
// request, so that every engine starts its counts anew at that instant. It needs the
// requests as the engine will get them.
func (b *builder) settleMeasure() error {
	b.Measure.Ignore, b.Measure.Groups = b.config.Measure.Ignore, b.config.Measure.Groups
	sorter, err := metrics.NewSorter(b.World, nil)
	count := b.config.Workload.WarmupRequests
	if err != nil || count == 0 {
		return err
	}
	var seen int64
	err = model.EachRequest(b.Requests, func(r model.Request) bool {
		if sorter != nil && sorter.Of(r.Node, r.Object).Ignored() {
			return true
		}
		// Skip counts the earlier requests of the same instant.
		if r.At > b.Warmup {
			b.Warmup, b.Measure.Skip = r.At, 0
		}
		seen++
		if seen <= count {
			b.Measure.Skip++
		}
		return seen <= count
	})
	if err == nil && seen <= count {
		return fault.Inputf("workload.warmup: leaves nothing to measure in a workload of %d requests", seen)
	}
	return err
}

package world

import (
	"errors"
	"io"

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
	source, err := b.Requests()
	if err != nil {
		return err
	}
	defer func() { _ = source.Close() }()

	var seen int64
	for buf := make([]model.Request, 2048); ; {
		n, err := source.Read(buf)
		for _, r := range buf[:n] {
			if sorter != nil && sorter.Of(r.Node, r.Object).Ignored() {
				continue
			}
			// Skip counts the earlier requests of the same instant.
			if r.At > b.Warmup {
				b.Warmup, b.Measure.Skip = r.At, 0
			}
			if seen == count {
				return nil
			}
			seen++
			b.Measure.Skip++
		}
		if errors.Is(err, io.EOF) {
			return fault.Inputf("workload.warmup: leaves nothing to measure in a workload of %d requests", seen)
		}
		if err != nil {
			return err
		}
	}
}

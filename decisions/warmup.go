package decisions

import (
	"fmt"
	"time"

	"decider/internal/fault"
	"decider/internal/metrics"
	"decider/internal/model"
)

// startMeasuring settles which requests count, and from when.
func (c *core) startMeasuring() (err error) {
	world, record := c.run.World, c.run.Record
	switch {
	case world.Warmup > 0:
		record.BeginWarmup()
		c.run.Schedule(world.Warmup, func(int32, int) { c.endWarmup() }, -1, 0)
	case c.scenario != nil && record.Skipping():
		record.BeginWarmup()
		c.countsWarmup = true
	}
	var nameOf func(int32) string
	if c.scenario != nil {
		nameOf = c.scenario.Name
	}
	record.Sorter, err = metrics.NewSorter(world, nameOf)
	return err
}

func (c *core) endWarmup() {
	c.run.Record.EndWarmup(c.run.Now)
	c.run.Order(model.Action{Kind: model.ResetCounts})
}

// endCountedWarmup comes at the first hit or miss after the warm-up's last request. A
// world knows that request's time beforehand. A scenario does not, so it has waited at
// every hit and miss until now: its links' counts then start anew at the same instant,
// however events are batched.
func (c *core) endCountedWarmup() {
	c.countsWarmup = false
	c.endWarmup()
	c.scenario.Rescope()
}

// endedWarming is the error of a run that is over before its warm-up is.
func (c *core) endedWarming(now time.Duration) error {
	return fault.Inputf("workload.warmup leaves nothing to measure: the run ended before it did, after %g s", now.Seconds())
}

// warnOfEmptyParts catches a mistyped prefix, which only the run can show. A class's
// name has been checked, and a sweep may well give it a rate of 0.
func (c *core) warnOfEmptyParts(s *metrics.Summary) {
	const check = "check its prefixes and consumers"
	measure := &c.run.World.Measure
	if measure.Ignore != nil && s.Ignored == 0 && !measure.Ignore.OnlyClasses() {
		c.run.Warn("measure.ignore matches no measured request; " + check)
	}
	for _, group := range measure.Groups {
		if s.Groups[group.Name].Requests == 0 && !group.OnlyClasses() {
			c.run.Warn(fmt.Sprintf("measure.groups.%s matches no measured request; %s", group.Name, check))
		}
	}
}

// Package world turns a run's settings and its seed into the graph, the
// roles, the catalogue and the requests that an engine is given.
package world

import (
	"fmt"
	"strings"

	"decider/internal/input/experiment"
	"decider/internal/model"
	"decider/internal/model/route"
	"decider/internal/world/workload"
)

// Build makes the run's world, which does not depend on its strategy or its
// engine. It also returns warnings and notes for the user. It is safe for
// concurrent use.
func Build(run experiment.Run) (*model.World, []string, error) {
	config, err := run.Config()
	if err != nil {
		return nil, nil, err
	}
	b := &builder{config: config, World: &model.World{
		Seed:        run.Seed,
		Flood:       config.Flood,
		Payload:     config.Payload,
		Lifetime:    config.Lifetime,
		Retries:     config.Retries,
		PITLimit:    config.PITLimit,
		Pause:       config.Workload.Pause,
		Repairs:     config.Repairs,
		RepairDelay: config.RepairDelay,
		Warmup:      config.Workload.Warmup,
		Sample:      config.Workload.Sample,
	}}
	if len(config.Unused) > 0 {
		b.warnf("without effect, given the other settings: %s", strings.Join(config.Unused, ", "))
	}
	for _, step := range []func() error{
		b.buildGraph, b.scanTrace, b.placeRoles, b.groupRankings, b.placeClasses, b.addHosts, b.buildRequests,
		b.replicate, b.addStreams, b.drawFreshness, b.segment, b.sizeCaches, b.scheduleOutages,
	} {
		if err := step(); err != nil {
			return nil, b.warnings, err
		}
	}
	b.HopLimit = config.HopLimit
	if b.HopLimit == experiment.AutoHopLimit {
		b.HopLimit = route.FloodHopLimit(b.World)
	}
	if b.Repairs && len(config.Outages) == 0 && config.Churn == nil && b.contacts == nil {
		b.warnf("routing.repair is without effect, since there are no outages and no churn")
	}
	b.Requests = workload.WhileUp(b.Requests, b.Outages)
	if err := b.settleMeasure(); err != nil {
		return nil, b.warnings, err
	}
	return b.World, b.warnings, nil
}

// builder holds what Build's steps hand to later ones.
type builder struct {
	*model.World
	config   *experiment.Config
	warnings []string

	scan       *workload.Scan // nil without a trace
	seconds    float64        // for how long requests are made
	meanSize   int64          // of a whole object
	nodes      *nodeIndex
	contacts   *contacts // nil unless links come and go
	fileCaches map[string]int64
	hostOf     map[int32]int32 // by router; nil without hosts
	rankings   []int32         // consumers with the same number share a ranking; nil if all do
	askers     [][]int32       // by class, its consumers' routers; nil for all
}

func (b *builder) warnf(format string, args ...any) {
	b.warnings = append(b.warnings, fmt.Sprintf(format, args...))
}

func (b *builder) passOn(path string, notes []string) {
	for _, note := range notes {
		b.warnf("%s: %s", path, strings.TrimPrefix(note, path+": "))
	}
}

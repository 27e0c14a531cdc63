package world

import (
	"cmp"
	"slices"
	"strings"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/input/units"
	"decider/internal/model"
)

// placeClasses chooses each class's consumers. It comes before there are hosts, so that
// rules and globs pick the same routers with them as without.
func (b *builder) placeClasses() error {
	for i, c := range b.config.Workload.Classes {
		if c.Consumers == nil {
			b.askers = append(b.askers, nil)
			continue
		}
		rule := *c.Consumers
		if b.config.Topology.Hosts.Consumers {
			rule.Names = slices.Clone(rule.Names)
			for k, name := range rule.Names {
				rule.Names[k] = strings.TrimSuffix(name, hostSuffix)
			}
		}
		rng := model.Rand(b.topologySeed(), "consumers of class "+c.Name, 0)
		if c.Name == "" {
			rng = model.Rand(b.topologySeed(), "consumers of a class", i)
		}
		nodes, err := b.nodes.choose(rule, b.Consumers, rng)
		if err != nil {
			return err
		}
		if others := without(nodes, b.Consumers); len(others) > 0 {
			return fault.Inputf("%s: %q is not a consumer; a class chooses among topology.consumers", rule.Key, b.Graph.Nodes[others[0]].Name)
		}
		if len(nodes) == 0 {
			return fault.Inputf("%s: names no consumer", rule.Key)
		}
		b.askers = append(b.askers, nodes)
	}
	return nil
}

// classConsumers returns those of placeClasses, on their hosts if they have any.
func (b *builder) classConsumers() [][]int32 {
	consumers := make([][]int32, len(b.askers))
	for i, routers := range b.askers {
		for _, router := range routers {
			consumers[i] = append(consumers[i], b.consumerAt(router))
		}
	}
	return consumers
}

// measureClasses lets the metrics tell the classes apart, if any has a name.
func (b *builder) measureClasses(classes []model.Class) error {
	settings := b.config.Workload.Classes
	if w := b.config.Workload; w.Duration == 0 && w.Expected(b.seconds) < 0.999*float64(w.Requests) {
		b.warnf("every class of workload.mix has stopped after about %.0f requests, and workload.requests is %d", w.Expected(b.seconds), w.Requests)
	}
	for i, c := range settings {
		if c.Start > 0 && c.Start >= b.end() {
			b.warnf("workload.mix.%d.start does not come before the end of the workload, at %s", i, units.FormatDuration(b.end()))
		}
		for k := range i {
			if err := b.tellApart(classes[k], classes[i], c, i); err != nil {
				return err
			}
		}
	}
	if slices.ContainsFunc(classes, func(c model.Class) bool { return c.Name != "" }) {
		b.Measure.Classes = classes
	}
	return nil
}

// tellApart refuses two classes whose requests the metrics could take for each other's.
// A request's later chunks and segments are known only by their consumer and their name.
func (b *builder) tellApart(earlier, later model.Class, settings experiment.Class, index int) error {
	inParts := settings.Chunks > 1 || b.config.Segments.Size > 0
	if !inParts || settings.ObjectsOf == "" || earlier.First != later.First || earlier.Name+later.Name == "" {
		return nil
	}
	if i := slices.IndexFunc(later.Consumers, func(v int32) bool { return holds(earlier.Consumers, v) }); i >= 0 {
		return fault.Inputf("workload.mix.%d: it and %s both ask at %q for the same chunks or segments, which could not be counted apart; "+
			"give the two different consumers, or objects of their own", index, cmp.Or(earlier.Name, "an earlier class"), b.Graph.Nodes[later.Consumers[i]].Name)
	}
	return nil
}

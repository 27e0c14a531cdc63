package world

import (
	"cmp"
	"slices"
	"time"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/input/units"
	"decider/internal/model"
)

const maxOutages = 5_000_000

func (b *builder) scheduleOutages() error {
	if b.contacts != nil {
		if err := b.finishContacts(); err != nil {
			return err
		}
	}
	for i, o := range b.config.Outages {
		if err := b.addOutage(i, o); err != nil {
			return err
		}
	}
	if c := b.config.Churn; c != nil {
		if err := b.addChurn(c); err != nil {
			return err
		}
	}
	b.Outages = mergeOutages(b.Outages)
	return nil
}

func (b *builder) addOutage(index int, o experiment.Outage) error {
	outage := model.Outage{Node: -1, Link: -1, Start: o.At, Notice: o.Notice}
	if o.For > 0 {
		outage.End = o.At + o.For
	}
	if o.At > b.end() {
		b.warnf("%s starts after the end of the workload, at %s", o.Key, units.FormatDuration(b.end()))
	}
	if o.Link != nil {
		var err error
		outage.Link, err = b.findLink(o.Key+".link", o.Link[0], o.Link[1])
		b.Outages = append(b.Outages, outage)
		return err
	}
	eligible := b.nodes.reach(o.Node)
	if o.Node.Names == nil {
		eligible = without(eligible, b.Producers)
	}
	nodes, err := b.nodes.choose(o.Node, eligible, model.Rand(b.Seed, "outages", index))
	if err != nil {
		return err
	}
	if len(b.Outages)+len(nodes) > maxOutages {
		return fault.Inputf("%s: more than %d outages in all", o.Key, maxOutages)
	}
	for _, outage.Node = range nodes {
		b.Outages = append(b.Outages, outage)
		if outage.End == 0 && holds(b.Producers, outage.Node) && !b.failsOver() {
			b.warnf("%s makes a producer unreachable for good, so requests that no cache answers time out", o.Key)
		}
	}
	return nil
}

func (b *builder) findLink(key, from, to string) (int32, error) {
	u, err := b.nodes.find(key, from)
	if err != nil {
		return 0, err
	}
	v, err := b.nodes.find(key, to)
	if err != nil {
		return 0, err
	}
	i := slices.IndexFunc(b.Graph.Links, func(l model.Link) bool { return l.A == u && l.B == v || l.A == v && l.B == u })
	if i < 0 {
		return 0, fault.Inputf("%s: no link joins %q and %q", key, from, to)
	}
	return int32(i), nil
}

func (b *builder) addChurn(c *experiment.Churn) error {
	nodes, err := b.nodes.chooseOr(c.Nodes, b.Consumers, without(b.nodes.reach(c.Nodes), b.Producers), model.Rand(b.Seed, "churning nodes", 0))
	if err != nil {
		return err
	}
	if expected := float64(len(nodes)) * b.seconds / (c.Up + c.Down).Seconds(); expected > maxOutages {
		return fault.Inputf("churn: nodes would leave %.3g times; the limit is %d", expected, maxOutages)
	}
	for _, v := range nodes {
		rng := model.Rand(b.Seed, "churn", int(v))
		draw := func(mean time.Duration) time.Duration {
			return 1 + time.Duration(min(rng.ExpFloat64()*float64(mean), float64(experiment.MaxDuration)))
		}
		for start := draw(c.Up); start < b.end(); {
			end := start + draw(c.Down)
			b.Outages = append(b.Outages, model.Outage{Node: v, Link: -1, Start: start, End: end, Notice: c.Notice})
			start = end + draw(c.Up)
		}
	}
	return nil
}

// mergeOutages spares the engines the odd cases. It joins outages of one node or
// link that touch, gives no notice before time 0 or while the node is still
// away, and sorts by start.
func mergeOutages(outages []model.Outage) []model.Outage {
	slices.SortStableFunc(outages, func(a, b model.Outage) int { return cmp.Compare(a.Start, b.Start) })
	var merged []model.Outage
	latest := map[[2]int32]int{}
	for _, o := range outages {
		subject := [2]int32{o.Node, o.Link}
		var upSince time.Duration
		if i, seen := latest[subject]; seen {
			last := &merged[i]
			if last.End == 0 || o.Start <= last.End {
				if last.End != 0 && (o.End == 0 || o.End > last.End) {
					last.End = o.End
				}
				continue
			}
			upSince = last.End + 1
		}
		o.Notice = min(o.Notice, o.Start-upSince)
		latest[subject], merged = len(merged), append(merged, o)
	}
	return merged
}

package topology

import (
	"cmp"
	"math"
	"slices"
	"time"

	"decider/internal/input/textfile"
	"decider/internal/model"
)

const (
	earthRadius = 6371.0               // km
	fibreDelay  = 5 * time.Microsecond // for each km: light at two thirds of its speed

	// The rate and queue of a link for which neither the file nor the caller has one.
	fallbackRate  = 1_000_000_000
	fallbackQueue = 100
)

func (b *builder) finish(defaults model.Link) *File {
	g := &model.Graph{Nodes: make([]model.Node, len(b.nodes)), Links: b.links}
	file := &File{Graph: g, Format: b.format, Caches: b.caches, Groups: map[string][]string{}}
	// Converted files put every node at 0, 0, which places none.
	spread := slices.ContainsFunc(b.nodes, func(n node) bool { return n.x != 0 || n.y != 0 })
	// Others give places on a drawing as longitude and latitude, and a few fit by chance.
	drawn := 4*textfile.Matching(b.nodes, func(n node) bool { return n.geographic && !n.onEarth() }) > textfile.Matching(b.nodes, func(n node) bool { return n.geographic })
	for i, name := range b.names() {
		n := &b.nodes[i]
		g.Nodes[i].Name, file.IDs = name, append(file.IDs, n.id)
		if group := n.stack + "s"; group == Sources || group == Receivers {
			file.Groups[group] = append(file.Groups[group], name)
		}
		if n.candidate {
			file.Groups[Candidates] = append(file.Groups[Candidates], name)
		}
		if spread && n.placed {
			g.Nodes[i].X, g.Nodes[i].Y, g.Nodes[i].Placed = n.x, n.y, true
		}
		n.geographic = n.geographic && g.Nodes[i].Placed && n.onEarth() && !drawn
		if !n.declared && !b.implicit {
			b.tally.Add(n.line, "node", "added because a link names it, though it is not declared")
		}
	}
	b.completeLinks(defaults)
	file.Notes, file.Account = append(b.tally.Notes(), b.notes...), b.account
	slices.SortStableFunc(file.Account.Columns, func(a, b textfile.Column) int { return cmp.Or(cmp.Compare(b.Of, a.Of), a.Number-b.Number) })
	return file
}

func (n node) onEarth() bool { return math.Abs(n.y) <= 90 && math.Abs(n.x) <= 360 }

// names gives each node its label, or its id where the label would not tell it
// from the others.
func (b *builder) names() []string {
	uses := map[string]int{}
	for _, n := range b.nodes {
		uses[n.label]++
	}
	names := make([]string, len(b.nodes))
	taken := make(map[string]bool, len(b.nodes))
	shared := 0
	for i, n := range b.nodes {
		names[i] = n.id
		switch {
		case n.label == "":
		case uses[n.label] == 1:
			names[i] = n.label
		default:
			shared++
		}
		taken[names[i]] = true
	}
	if len(taken) < len(names) {
		b.notef("all nodes are named by id, because some labels are other nodes' ids")
		for i, n := range b.nodes {
			names[i] = n.id
		}
	} else if shared > 0 {
		b.notef("%d nodes that share a label are named by id", shared)
	}
	return names
}

func (b *builder) completeLinks(defaults model.Link) {
	defaults = model.Link{
		Rate:   cmp.Or(max(defaults.Rate, 0), fallbackRate),
		Delay:  max(defaults.Delay, 0),
		Queue:  cmp.Or(max(defaults.Queue, 0), fallbackQueue),
		Loss:   defaults.Loss,
		Weight: 1,
	}
	measured := 0
	for i, l := range b.links {
		if from, to := b.nodes[l.A], b.nodes[l.B]; l.Delay < 0 && from.geographic && to.geographic && b.chosen[delay] != none {
			// Whole microseconds, so that the last bits of a sine reach no result.
			b.links[i].Delay = time.Duration(distance(from, to) * float64(fibreDelay)).Round(time.Microsecond)
			measured++
		}
	}
	if measured > 0 {
		b.account.Assume("the delay of %s comes from latitude and longitude, at 5 µs a kilometre", textfile.Count(measured, "link"))
	}
	b.noteSome("the default rate", func(l model.Link) bool { return l.Rate == 0 })
	b.noteSome("the default delay", func(l model.Link) bool { return l.Delay < 0 })
	b.noteSome("a weight of 1", func(l model.Link) bool { return l.Weight == 0 })
	for i, l := range b.links {
		b.links[i] = filled(l, defaults)
		b.links[i].Cost = 1
	}
}

// noteSome warns of a default that only some links take. That all do is no surprise.
func (b *builder) noteSome(what string, takes func(model.Link) bool) {
	if links := textfile.Matching(b.links, takes); 0 < links && links < len(b.links) {
		b.notef("%s is used for %d of %d links, for which the file gives none", what, links, len(b.links))
	}
}

// distance returns the great-circle distance in km, by the haversine formula.
func distance(a, b node) float64 {
	const radians = math.Pi / 180
	north, east := math.Sin((b.y-a.y)*radians/2), math.Sin((b.x-a.x)*radians/2)
	h := north*north + math.Cos(a.y*radians)*math.Cos(b.y*radians)*east*east
	return 2 * earthRadius * math.Asin(math.Sqrt(min(max(h, 0), 1)))
}

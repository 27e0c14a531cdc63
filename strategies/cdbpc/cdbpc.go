// Package cdbpc registers the CDBPC scheme.
package cdbpc

import (
	"errors"
	"math"
	"slices"
	"time"

	"decider/decisions"
	"decider/strategies/internal/tally"
)

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:    "cdbpc",
		Summary: "Diffuse copies from where an object is plentiful to where it is scarce, unasked.",
		Citation: "Luo, An, Niu. Content diffusion based proactive caching in content-centric networks. " +
			"J. Hunan University (Natural Sciences) 43(8), 2016",
		Knowledge: decisions.Global,
		New: func() decisions.Strategy {
			return &cdbpc{Threshold: 0.02, Period: 100 * time.Millisecond, HopLimit: 16}
		},
	})
}

type cdbpc struct {
	Threshold      float64       `param:"threshold" min:"0" help:"difference in concentration above which a copy is pushed"`
	Period         time.Duration `param:"period" min:"100us" help:"time between a node's diffusions"`
	HopLimit       int           `param:"hop_limit" min:"1" max:"255" help:"longest chain of pushes"`
	RawDegree      bool          `param:"raw_degree" help:"take the degree itself as degree centrality"`
	OriginsDiffuse bool          `param:"origins_diffuse" help:"let producers diffuse their objects too"`
	Relative       bool          `param:"relative" help:"divide popularity by the most popular object's in admission; not the paper's formula"`

	net        *decisions.Network
	known      *decisions.Table[distances]
	journey    *decisions.Field[journey]
	holders    tally.Holders
	sources    []diffuser
	producers  []*decisions.Node // if OriginsDiffuse
	diffusions *decisions.Counter
	top        decisions.Object // the most popular, if Relative
}

// distances holds dC and dR as how far each lies below its start, the number of
// nodes, so that the zero value means that nothing has passed yet.
type distances struct{ toCopy, toRequester int32 }

// journey is what a copy carries.
type journey struct {
	underway bool    // it has made its first hop from S
	gradient float64 // Δ1
	pushes   int
}

// diffuser is what a node draws from. Its store's slots follow its own objects.
type diffuser struct {
	urn      tally.Urn
	objects  []decisions.Object
	produced map[decisions.Object]int
}

func (s *cdbpc) Start(net *decisions.Network) error {
	s.net, s.known, s.journey = net, decisions.NewTable[distances](net), decisions.NewField[journey](net, 8, 48)
	s.sources, s.diffusions = make([]diffuser, len(net.Nodes())), net.Counter("diffusions")
	if s.OriginsDiffuse {
		if !net.CatalogKnown() {
			return errors.New("origins_diffuse needs the producers' catalogue, which only an experiment file gives")
		}
		s.stockProducers()
	}
	for o := decisions.Object(0); s.Relative && int(o) < net.Objects(); o++ {
		s.noteTop(o)
	}
	// A user's own scenario, whose objects are yet to appear, may add stores later.
	anyNode := !net.CatalogKnown()
	for _, n := range net.Nodes() {
		if anyNode || n.Caches() || s.sources[n.ID()].produced != nil {
			net.Schedule(n, 1+time.Duration(n.Rand().Int64N(int64(s.Period))), 0)
		}
	}
	return nil
}

func (s *cdbpc) stockProducers() {
	s.producers = slices.DeleteFunc(slices.Clone(s.net.Nodes()), func(n *decisions.Node) bool { return !n.IsProducer() })
	for o := range decisions.Object(s.net.Objects()) {
		if s.net.Traffic(o) == decisions.Live || !s.net.Exists(o) {
			continue
		}
		for _, n := range s.producers {
			if s.net.NearestProducer(n, o) == n {
				s.sources[n.ID()].stock(o, s.net.Weight(o))
			}
		}
	}
}

func (d *diffuser) stock(o decisions.Object, weight float64) {
	if d.produced == nil {
		d.produced = map[decisions.Object]int{}
	}
	d.produced[o] = len(d.objects)
	d.put(d.produced[o], o, weight)
}

// concentration is CC = exp(-(dC / dR) DC).
func concentration(toCopy, toRequester, centrality float64) float64 {
	if toRequester == 0 {
		return 0
	}
	return math.Exp(-toCopy / toRequester * centrality)
}

// admission is the probability min(p (1 - CC) / Δ1, 1).
func admission(popularity, concentration, gradient float64) float64 {
	if gradient <= 0 {
		return 0
	}
	return min(popularity*(1-concentration)/gradient, 1)
}

func (s *cdbpc) concentrationAt(n *decisions.Node, o decisions.Object) float64 {
	if n.Has(o) || (n.IsProducer() && s.net.NearestProducer(n, o) == n) {
		return 1
	}
	nodes, centrality := len(s.net.Nodes()), float64(len(n.Neighbours()))
	if !s.RawDegree {
		centrality /= float64(max(nodes-1, 1))
	}
	d := s.known.Get(n, o)
	return concentration(float64(nodes-int(d.toCopy)), float64(nodes-int(d.toRequester)), centrality)
}

func (s *cdbpc) lower(distance *int32, hops int) {
	*distance = max(*distance, int32(len(s.net.Nodes())-hops))
}

func (s *cdbpc) OnInterest(n *decisions.Node, i *decisions.Interest) {
	s.lower(&s.known.At(n, i.Object).toRequester, i.Hops)
}

func (s *cdbpc) OnData(n *decisions.Node, d *decisions.Data) {
	s.lower(&s.known.At(n, d.Object).toCopy, d.Hops)
	switch j := s.journey.Get(d.Packet); {
	case d.Hops == 0 || n.Has(d.Object):
		s.setOut(d.Packet)
	case !j.underway:
		// S holds the object, so its concentration is 1.
		s.journey.Set(d.Packet, journey{true, 1 - s.concentrationAt(n, d.Object), j.pushes})
	}
}

// setOut makes this node the copy's S.
func (s *cdbpc) setOut(p decisions.Packet) {
	s.journey.Set(p, journey{pushes: s.journey.Get(p).pushes})
}

// popularity is p.
func (s *cdbpc) popularity(o decisions.Object) float64 {
	if s.Relative && s.net.Weight(s.top) > 0 {
		return min(s.net.Weight(o)/s.net.Weight(s.top), 1)
	}
	return s.net.Popularity(o)
}

func (s *cdbpc) noteTop(o decisions.Object) {
	if s.Relative && s.net.Weight(o) > s.net.Weight(s.top) {
		s.top = o
	}
}

func (s *cdbpc) Admit(n *decisions.Node, d *decisions.Data) bool {
	p := admission(s.popularity(d.Object), s.concentrationAt(n, d.Object), s.journey.Get(d.Packet).gradient)
	if n.Rand().Float64() >= p {
		return false
	}
	s.setOut(d.Packet)
	return true
}

func (s *cdbpc) OnTimer(n *decisions.Node, _ int, act *decisions.Actions) {
	act.Schedule(s.Period, 0)
	source := &s.sources[n.ID()]
	if source.urn.Empty() {
		return
	}
	o := source.objects[source.urn.Draw(n.Rand().Float64())]
	if to := s.downhill(n, o); to != nil {
		s.diffusions.Add(1)
		s.journey.Set(act.Push(to, o), journey{pushes: 1})
	}
}

func (s *cdbpc) AfterPush(n *decisions.Node, d *decisions.Data, act *decisions.Actions) {
	j := s.journey.Get(d.Packet)
	if d.Requested || j.pushes >= s.HopLimit {
		return
	}
	j.pushes++
	switch to := s.downhill(n, d.Object); {
	case to == nil:
	case n.Has(d.Object):
		s.journey.Set(act.Push(to, d.Object), j)
	default:
		s.journey.Set(act.PassOn(to), j)
	}
}

// downhill is the diffusion test. It returns the neighbour to push to, or nil.
func (s *cdbpc) downhill(n *decisions.Node, o decisions.Object) (to *decisions.Node) {
	lowest := s.concentrationAt(n, o) - s.Threshold
	for _, neighbour := range n.Neighbours() {
		if c := s.concentrationAt(neighbour, o); c < lowest && n.LinkUp(neighbour) {
			to, lowest = neighbour, c
		}
	}
	return to
}

func (d *diffuser) put(place int, o decisions.Object, weight float64) {
	*tally.At(&d.objects, place) = o
	d.urn.Set(place, weight)
}

func (s *cdbpc) weigh(n *decisions.Node, e decisions.Entry, weight float64) {
	source := &s.sources[n.ID()]
	source.put(len(source.produced)+e.Slot, e.Object, weight)
}

func (s *cdbpc) OnStore(n *decisions.Node, e decisions.Entry) {
	s.holders.OnStore(n, e)
	s.weigh(n, e, s.net.Weight(e.Object))
}

func (s *cdbpc) OnRemove(n *decisions.Node, e decisions.Entry) {
	s.holders.OnRemove(n, e)
	s.weigh(n, e, 0)
}

// OnRequest keeps the draws true where popularity is estimated.
func (s *cdbpc) OnRequest(_ *decisions.Node, o decisions.Object) {
	if s.net.PopularityKnown() {
		return
	}
	s.noteTop(o)
	for _, holder := range s.holders.Of(o) {
		e, _ := holder.Entry(o)
		s.weigh(holder, e, s.net.Weight(o))
	}
	for _, n := range s.producers {
		source := &s.sources[n.ID()]
		if place, ok := source.produced[o]; ok {
			source.put(place, o, s.net.Weight(o))
		}
	}
}

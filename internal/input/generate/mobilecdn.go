package generate

import (
	"math"
	"strconv"

	"decider/internal/model"
)

// Range is a cost drawn uniformly for each link, or a fixed one if Min equals Max.
type Range struct{ Min, Max float64 }

// Mean returns the middle of the range.
func (r Range) Mean() float64 { return (r.Min + r.Max) / 2 }

// Costs are a mobile CDN's costs, as Ge et al. (2018) define them.
type Costs struct {
	Device   Range // c: from a base station to its device
	Station  Range // c2: between base stations
	Core     Range // c1: from the core to a base station
	Internet Range // c0: from the origin to a base station, through the core
	Peer     Range // c′: between devices of one base station
}

// mobileCDN draws the core in the middle, the stations on a ring around it, and
// their devices on a wider one.
func (b *builder) mobileCDN(s Spec) {
	draw := func(r Range) float64 { return r.Min + (r.Max-r.Min)*b.rng.Float64() }
	onRing := func(tier string, i, of int, radius float64) int32 {
		y, x := math.Sincos(2 * math.Pi * (float64(i) + 0.5) / float64(of))
		return b.node(tier+strconv.Itoa(i), tier, radius*x, radius*y)
	}
	origin := b.node(model.TierOrigin, model.TierOrigin, 0.25, 0)
	core := b.node(model.TierCore, model.TierCore, 0, 0)
	b.link(origin, core).Cost = draw(s.Costs.Internet) - s.Costs.Core.Mean()
	b.graph.PeerCost = draw(s.Costs.Peer)

	firstStation := core + 1
	for i := range s.Stations {
		station := onRing(model.TierStation, i, s.Stations, 0.6)
		b.link(core, station).Cost = draw(s.Costs.Core)
		for other := firstStation; other < station; other++ {
			b.link(other, station).Cost = draw(s.Costs.Station)
		}
	}
	for i := range s.Stations * s.Devices {
		device := onRing(model.TierDevice, i, s.Stations*s.Devices, 1)
		b.link(firstStation+int32(i/s.Devices), device).Cost = draw(s.Costs.Device)
	}
}

package ucc

import (
	"math"

	"decider/decisions"
	"decider/strategies/internal/tally"
)

// utilities works out what a copy is worth. The users of one station who lack an
// object all get it from the same source, so their demand is summed beforehand and
// a utility costs time in the number of stations, not of users.
type utilities struct {
	cdn    *controller
	demand func(*decisions.Node, decisions.Object) float64
	// membership rises when a device comes or goes, which outdates the sums.
	membership int
	sums       []objectDemand // by object

	// These describe the object that load was last called for.
	object  decisions.Object
	cells   []cell
	stocked []int // the stations that hold it
	coreHas bool
	size    float64
}

type objectDemand struct {
	membership int
	stations   []users
}

// users sums over some of a station's users.
type users struct {
	rate   float64 // Σ d
	access float64 // Σ d c
}

func (u users) plus(v users) users { return users{u.rate + v.rate, u.access + v.access} }

// cell is one station's situation.
type cell struct {
	lacking users // those without a copy of their own
	peers   int   // present devices with one
	has     bool
}

func (u *utilities) user(device *decisions.Node, o decisions.Object) users {
	d := u.demand(device, o)
	return users{d, d * u.cdn.of(device).access}
}

func (u *utilities) demandChanged(o decisions.Object) { tally.At(&u.sums, int(o)).membership = 0 }

func (u *utilities) demandFor(o decisions.Object) []users {
	sums := tally.At(&u.sums, int(o))
	if sums.membership != u.membership {
		sums.membership, sums.stations = u.membership, append(sums.stations[:0], make([]users, len(u.cdn.stations))...)
		for i := range u.cdn.stations {
			for _, device := range u.cdn.stations[i].devices {
				if u.cdn.present(device) {
					sums.stations[i] = sums.stations[i].plus(u.user(device, o))
				}
			}
		}
	}
	return sums.stations
}

// load takes in where the object is and who wants it.
func (u *utilities) load(o decisions.Object, room int64) {
	u.object, u.cells, u.stocked, u.coreHas = o, u.cells[:0], u.stocked[:0], false
	u.size = float64(room)
	all := u.demandFor(o)
	for _, sum := range all {
		u.cells = append(u.cells, cell{lacking: sum})
	}
	for _, holder := range u.cdn.holders.Of(o) {
		m := u.cdn.of(holder)
		switch c := &u.cells[m.station]; {
		case m.tier == coreTier:
			u.coreHas = true
		case m.tier == stationTier:
			c.has, u.stocked = true, append(u.stocked, m.station)
		case u.cdn.present(holder):
			c.peers++
			c.lacking = without(c.lacking, u.user(holder, o), all[m.station])
		}
	}
}

// without takes a user out of a sum. What rounding leaves of the whole is nothing.
func without(sum, user, whole users) users {
	const rounding = 1e-12
	if sum.rate-user.rate <= rounding*whole.rate {
		return users{}
	}
	return users{sum.rate - user.rate, sum.access - user.access}
}

// utilityAt is the fall in expected cost between the node not holding the loaded
// object and holding it, times the object's size.
func (u *utilities) utilityAt(n *decisions.Node) float64 {
	m, fall := u.cdn.of(n), 0.0
	switch m.tier {
	case deviceTier:
		fall = u.deviceUtility(n, m.station)
	case stationTier:
		for i, c := range u.cells {
			others := u.nearestStation(i, m.station)
			lacking, holding := c, c
			withIt := min(others, u.cdn.stations[i].others[m.station])
			if i == m.station {
				lacking.has, holding.has = false, true
			}
			fall += u.cost(i, lacking, others, u.coreHas) - u.cost(i, holding, withIt, u.coreHas)
		}
	case coreTier:
		for i, c := range u.cells {
			others := u.nearestStation(i, i)
			fall += u.cost(i, c, others, false) - u.cost(i, c, others, true)
		}
	}
	return fall * u.size
}

func (u *utilities) deviceUtility(device *decisions.Node, i int) float64 {
	if !u.cdn.present(device) {
		return 0
	}
	own, lacking, holding := u.user(device, u.object), u.cells[i], u.cells[i]
	if device.Has(u.object) {
		lacking.lacking = lacking.lacking.plus(own)
		lacking.peers--
	} else {
		holding.lacking = without(holding.lacking, own, u.sums[u.object].stations[i])
		holding.peers++
	}
	others := u.nearestStation(i, i)
	return u.cost(i, lacking, others, u.coreHas) - u.cost(i, holding, others, u.coreHas)
}

// nearestStation returns c2 from station i to the cheapest other one that holds the
// object, leaving one more out. It is infinite if there is none.
func (u *utilities) nearestStation(i, except int) float64 {
	cheapest := math.Inf(1)
	for _, j := range u.stocked {
		if j != i && j != except {
			cheapest = min(cheapest, u.cdn.stations[i].others[j])
		}
	}
	return cheapest
}

// cost is what station i's lacking users pay, by the paper's order of sources.
func (u *utilities) cost(i int, c cell, otherStation float64, coreHas bool) float64 {
	beyond := u.cdn.stations[i].internet
	switch {
	case c.has:
		beyond = 0
	case !math.IsInf(otherStation, 1):
		beyond = otherStation
	case c.peers > 0:
		return c.lacking.rate * u.cdn.net.PeerCost()
	case coreHas:
		beyond = u.cdn.stations[i].core
	}
	return c.lacking.access + c.lacking.rate*beyond
}

package bound

import (
	"math"

	"decider/internal/model"
)

// The search for prices takes ever smaller steps, in as many rounds as its budget of
// work allows. A unit of work is one object at one store.
const (
	firstStep, lastStep  = 0.5, 0.002
	minRounds, maxRounds = 40, 300
	workBudget           = 15_000_000
)

// onPath is a Lagrangian bound. Put a price on a byte of each store, and let each object
// buy the copies that pay for themselves in hits, whatever room there is. Those profits
// and the price of all room together are at least the hit ratio of any placement that
// fits. That holds for any prices, so a poor search loosens the bound but never breaks it.
func onPath(w *model.World, demand model.DemandFunc, objects []object, room []float64) float64 {
	groups, ok := groupObjects(w, demand, objects, room)
	if !ok || len(objects) == 0 {
		return 1
	}
	m := market{prices: make([]float64, len(room)), bought: make([]float64, len(room))}
	for node, bytes := range room {
		m.prices[node] = openingPrice(objects, bytes)
	}
	lowest, rounds := math.Inf(1), maxRounds
	for round := 0; round < rounds; round++ {
		clear(m.bought)
		m.total, m.work = 0, 1
		for i := range groups {
			m.trade(&groups[i])
		}
		if round == 0 {
			rounds = min(max(workBudget/m.work, minRounds), maxRounds)
		}
		step := firstStep * math.Pow(lastStep/firstStep, float64(round)/float64(rounds-1))
		for node, bytes := range room {
			if bytes > 0 {
				m.total += m.prices[node] * bytes
				m.prices[node] *= 1 + step*(m.bought[node]/bytes-1)
			}
		}
		lowest = min(lowest, m.total)
	}
	return lowest
}

// openingPrice is what a store's last byte would earn if it were alone and saw half of
// the requests.
func openingPrice(objects []object, room float64) float64 {
	for _, o := range objects {
		room -= o.size
		if room < 0 {
			return o.density() / 2
		}
	}
	return objects[len(objects)-1].density() / 2
}

// market holds one round's prices, and what was bought at them.
type market struct {
	prices, bought []float64 // by node
	total          float64
	work           int

	// These describe the last plan, by place in its tree.
	below []plan
	holds []bool
}

// plan is a choice of stores for one object: the share of its requests that meet a
// copy, and the copies' price for each byte.
type plan struct{ share, price float64 }

func (p plan) profit(density float64) float64 { return density*p.share - p.price }

// trade has each object of the group buy its best plan.
func (m *market) trade(g *group) {
	last := len(g.density) - 1
	first := m.best(g, 0)
	m.buy(g, 0, 1, first)
	if last > 0 {
		end := m.best(g, last)
		m.buy(g, last, last+1, end)
		m.tradeBetween(g, 0, last, first, end)
	}
}

// tradeBetween is for the objects strictly between two whose plans are known. Profit is
// convex in density, so a plan that is best at both ends is best all the way.
func (m *market) tradeBetween(g *group, low, high int, atLow, atHigh plan) {
	if high-low < 2 {
		return
	}
	middle := (low + high) / 2
	p := m.best(g, middle)
	if atLow == atHigh {
		m.buy(g, low+1, high, p)
		return
	}
	m.buy(g, middle, middle+1, p)
	m.tradeBetween(g, low, middle, atLow, p)
	m.tradeBetween(g, middle, high, p, atHigh)
}

// best finds an object's most profitable plan, from the leaves up: a store either holds
// the object, and then none below it need, or leaves it to those.
func (m *market) best(g *group, i int) (all plan) {
	stores := g.tree.stores
	m.work += len(stores)
	m.below, m.holds = append(m.below[:0], make([]plan, len(stores))...), append(m.holds[:0], make([]bool, len(stores))...)
	for place := len(stores) - 1; place >= 0; place-- {
		p, s := m.below[place], stores[place]
		if own := (plan{g.passing[place], m.prices[s.node]}); own.profit(g.density[i]) > p.profit(g.density[i]) {
			p, m.holds[place] = own, true
		}
		sum := &all
		if s.parent >= 0 {
			sum = &m.below[s.parent]
		}
		sum.share, sum.price = sum.share+p.share, sum.price+p.price
	}
	return all
}

// buy gives the last plan to the group's objects from first up to end.
func (m *market) buy(g *group, first, end int, p plan) {
	bytes := g.bytes[end] - g.bytes[first]
	m.total += (g.requests[end]-g.requests[first])*p.share - bytes*p.price
	for place, s := range g.tree.stores {
		switch {
		case s.parent >= 0 && m.holds[s.parent]:
			m.holds[place] = true // it is covered from above, and so are those below it
		case m.holds[place]:
			m.bought[s.node] += bytes
		}
	}
}

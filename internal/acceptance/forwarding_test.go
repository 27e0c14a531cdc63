package acceptance

import (
	"math"
	"testing"

	"decider/internal/testkit/enginetest"
)

func TestRoundRobinRelievesTheBusiestLinkOfAGrid(t *testing.T) {
	// Without stores, every request has to cross the grid to its corner.
	const grid = `
topology: {generator: grid, rows: 4, columns: 4, producers: r0, consumers: r15}
catalog: {objects: 100000}
workload: {zipf: 0, rate: 100, duration: 20s}
cache: {size: 0}
`
	plain, spread := onGo(t, enginetest.Parse(t, grid, "lce")).Summary, onGo(t, enginetest.Parse(t, grid, "round-robin")).Summary
	if plain.Hops != 6 || spread.Hops != 6 || spread.NackPackets > 0 || spread.InterestPackets != plain.InterestPackets {
		t.Errorf("%v hops became %v, with %d Nacks and %d Interests for %d",
			plain.Hops, spread.Hops, spread.NackPackets, spread.InterestPackets, plain.InterestPackets)
	}
	// The corner has two links, so half is the least that the busiest can carry.
	if share := *spread.LinkLoadPeak / *plain.LinkLoadPeak; math.Abs(share-0.5) > 0.01 {
		t.Errorf("the busiest link keeps %.3f of its load, want half", share)
	}
}

// erlangB is the share of arrivals that find all places taken, whatever the holding time's distribution.
func erlangB(load float64, places int) float64 {
	blocked := 1.0
	for n := 1; n <= places; n++ {
		blocked = load * blocked / (float64(n) + load*blocked)
	}
	return blocked
}

// Interests for missing names arrive as a Poisson process, and each holds a place for its lifetime.
func TestAFullPITDropsErlangsShare(t *testing.T) {
	const flood = `
topology: {generator: path, nodes: 2, producers: r0, consumers: r1}
workload: {duration: 620s, warmup: 20s, mix: [{rate: 0}, {type: missing, rate: 100}]}
interest: {lifetime: 200ms, retries: 0, pit_limit: 15}
`
	const load, places = 100 * 0.2, 15
	result := onGo(t, enginetest.Parse(t, flood, "lce"))
	s, blocked := result.Summary, erlangB(load, places)
	if got := float64(*result.Nodes[1].PITDrops) / float64(s.Requests); math.Abs(got-blocked) > 0.01 {
		t.Errorf("%.4f of the Interests found the PIT full, want %.4f", got, blocked)
	}
	// The producer's node holds the same Interests a little later, so its limit never bites.
	if want := load * (1 - blocked); math.Abs(*s.PITMean-want) > 0.01*want || *s.PITPeak != places || *result.Nodes[0].PITDrops != 0 {
		t.Errorf("the PITs hold %.3f on average and %d at most, want %.3f and %d", *s.PITMean, *s.PITPeak, want, places)
	}
}

// By Little's law, the entries sum to the time that all Interests wait, here at three nodes.
func TestPITOccupancyIsRateTimesWait(t *testing.T) {
	const path = `
topology: {generator: path, nodes: 3, producers: r0, consumers: r2, link: {rate: 1Gbps, delay: 10ms}}
catalog: {objects: 1000000}
workload: {zipf: 0, rate: 200, duration: 100s}
cache: {size: 0}
interest: {pit_limit: 1000}
`
	s := onGo(t, enginetest.Parse(t, path, "lce")).Summary
	want := float64(s.Requests) / 100 * (0.040 + 0.020 + 0) / 3
	if math.Abs(*s.PITMean-want) > 0.005*want || *s.PITDrops != 0 {
		t.Errorf("the PITs hold %.4f on average and dropped %d, want %.4f and none", *s.PITMean, *s.PITDrops, want)
	}
}

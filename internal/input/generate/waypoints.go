package generate

import (
	"bytes"
	"fmt"
	"math"

	"decider/internal/model"
)

// Waypoints is the random waypoint model without pauses, in metres and seconds.
type Waypoints struct {
	Nodes         int
	Side, Seconds float64
	// Speeds are ranges, which the nodes take in turn. A node draws a speed for each leg.
	Speeds []Range
}

// Trace returns the nodes' moves as an ns-2 mobility trace.
func (w Waypoints) Trace(seed uint64) []byte {
	var text bytes.Buffer
	for node := range w.Nodes {
		rng, speeds := model.Rand(seed, "waypoints", node), w.Speeds[node%len(w.Speeds)]
		place := func() float64 { return math.Round(w.Side * rng.Float64()) }
		x, y := place(), place()
		fmt.Fprintf(&text, "$node_(%d) set X_ %g\n$node_(%d) set Y_ %g\n", node, x, node, y)
		for now := 0.0; now < w.Seconds; {
			toX, toY := place(), place()
			speed := math.Round(10*(speeds.Min+float64(rng.Float64()*(speeds.Max-speeds.Min)))) / 10
			fmt.Fprintf(&text, "$ns_ at %.2f \"$node_(%d) setdest %g %g %g\"\n", now, node, toX, toY, speed)
			now, x, y = now+math.Ceil(100*math.Hypot(toX-x, toY-y)/speed)/100, toX, toY
		}
	}
	return text.Bytes()
}

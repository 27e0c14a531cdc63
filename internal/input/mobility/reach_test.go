package mobility

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

const (
	walkers = 8
	field   = 400.0
	tick    = 20 * time.Millisecond
	ticks   = 3000
)

// walk is each node's place at each tick, or NaN where it is not there. It is found by
// small steps, with none of the readers' code.
type walk [ticks][walkers][2]float64

// setdests gives nodes new destinations at random, arrived or not.
func setdests(rng *rand.Rand) (string, *walk) {
	var text strings.Builder
	w := new(walk)
	for n := range walkers {
		x, y := field*rng.Float64(), field*rng.Float64()
		fmt.Fprintf(&text, "$node_(%d) set X_ %v\n$node_(%d) set Y_ %v\n", n, x, n, y)
		var toX, toY, speed float64
		for i := range ticks {
			w[i][n] = [2]float64{x, y}
			if rng.IntN(200) == 0 {
				toX, toY, speed = field*rng.Float64(), field*rng.Float64(), 80*rng.Float64()
				fmt.Fprintf(&text, "$ns_ at %v \"$node_(%d) setdest %v %v %v\"\n", float64(i)*tick.Seconds(), n, toX, toY, speed)
			}
			if left := math.Hypot(toX-x, toY-y); left > 0 {
				part := min(1, speed*tick.Seconds()/left)
				x, y = x+part*(toX-x), y+part*(toY-y)
			}
		}
	}
	return text.String(), w
}

// sightings samples such a walk every second, and misses a vehicle now and then.
func sightings(rng *rand.Rand) (string, *walk) {
	const every = int(time.Second / tick)
	_, sampled := setdests(rng)
	var text strings.Builder
	var seen [ticks/every + 1][walkers]bool
	for step := range ticks / every {
		fmt.Fprintf(&text, "<timestep time='%d'>\n", step)
		for n, at := range sampled[step*every] {
			seen[step][n] = step == 0 || rng.IntN(12) > 0
			if seen[step][n] {
				fmt.Fprintf(&text, "<vehicle id='%d' x='%v' y='%v'/>\n", n, at[0], at[1])
			}
		}
		text.WriteString("</timestep>\n")
	}
	w := new(walk)
	for i := range ticks {
		for n := range walkers {
			step, part := i/every, float64(i%every)/float64(every)
			w[i][n] = [2]float64{math.NaN()}
			if seen[step][n] && seen[step+1][n] {
				a, b := sampled[step*every][n], sampled[(step+1)*every][n]
				w[i][n] = [2]float64{a[0] + part*(b[0]-a[0]), a[1] + part*(b[1]-a[1])}
			}
			if step == ticks/every-1 && seen[step][n] {
				w[i][n] = sampled[step*every][n]
			}
		}
	}
	return "<fcd-export>\n" + text.String() + "</fcd-export>\n", w
}

func TestContactsAgreeWithSampledPositions(t *testing.T) {
	const metres, doubt = 100, 1e-5
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 0))
		text, w := [...]func(*rand.Rand) (string, *walk){setdests, sightings}[seed%2](rng)
		motion, err := parse(text, readMotion)
		if err != nil {
			t.Fatal(err)
		}
		plan, err := Within(motion.Nodes, metres, "f")
		if err != nil || plan.Contacts < 20 {
			t.Fatalf("seed %d: %d contacts, %v", seed, plan.Contacts, err)
		}
		checkPlan(t, plan)
		var linked [walkers][walkers]bool
		changes := plan.Changes
		for i, places := range w {
			now := time.Duration(i) * tick
			for ; len(changes) > 0 && changes[0].At <= now; changes = changes[1:] {
				pair := plan.Pairs[changes[0].Link]
				linked[pair[0]][pair[1]] = changes[0].Exists
			}
			for b, at := range places {
				track := motion.Nodes[b].Track
				if x, y := track[track.Index(now)].At(now); math.Hypot(x-at[0], y-at[1]) > doubt {
					t.Fatalf("seed %d: at %v node %d is at %v, %v; want %v", seed, now, b, x, y, at)
				}
				for a := range b {
					apart := math.Hypot(places[a][0]-at[0], places[a][1]-at[1])
					if linked[a][b] != (apart <= metres) && !(math.Abs(apart-metres) < doubt) {
						t.Fatalf("seed %d: at %v nodes %d and %d are %v m apart, and linked is %v", seed, now, a, b, apart, linked[a][b])
					}
				}
			}
		}
	}
}

package mobility

import (
	"cmp"
	"math"
	"slices"
	"time"

	"decider/internal/fault"
	"decider/internal/model"
)

// maxPresent bounds the pairs to be looked at.
const maxPresent = 20_000

// slack, in metres, keeps rounding from parting two nodes that stay exactly at the range.
const slack = 1e-6

// stint is a Stint with the legs of its time, and the highest speed among them.
type stint struct {
	Stint
	node  int32
	legs  model.Track
	speed float64
}

// Within returns when each two nodes are at most the range apart. On straight legs their
// squared distance is a quadratic in time, so contacts begin and end at its roots.
func Within(nodes []Node, metres float64, path string) (*Plan, error) {
	plan := &Plan{}
	var stints []stint
	for id, n := range nodes {
		plan.Names = append(plan.Names, n.Name)
		for _, s := range n.Stints {
			own := stint{Stint: s, node: int32(id), legs: n.Track[n.Track.Index(s.From) : n.Track.Index(s.To-1)+1]}
			for _, leg := range own.legs {
				own.speed = max(own.speed, math.Sqrt(square(leg.VX, leg.VY)))
			}
			stints = append(stints, own)
		}
	}
	slices.SortStableFunc(stints, func(a, b stint) int { return cmp.Compare(a.From, b.From) })
	var present []*stint
	var contacts []contact
	for i := range stints {
		s := &stints[i]
		present = slices.DeleteFunc(present, func(other *stint) bool { return other.To <= s.From })
		for _, other := range present {
			contacts = meet(contacts, other, s, metres)
		}
		present = append(present, s)
		switch {
		case len(contacts) > maxContacts:
			return nil, fault.Inputf("%s: with a range of %g m, %w", path, metres, errTooMany)
		case len(present) > maxPresent:
			return nil, fault.Inputf("%s: more nodes are there at once than the limit of %d", path, maxPresent)
		}
	}
	return plan, plan.enter(contacts, path)
}

// meet appends the contacts of two stints, of which b begins later.
func meet(contacts []contact, a, b *stint, metres float64) []contact {
	legsA, legsB, first, last := a.legs, b.legs, len(contacts), min(a.To, b.To)
	for now := b.From; now < last; {
		legsA, legsB = from(legsA, now), from(legsB, now)
		end := min(last, endOfFirst(legsA), endOfFirst(legsB))
		xa, ya := legsA[0].At(now)
		xb, yb := legsB[0].At(now)
		apart := model.Leg{Start: now, X: xb - xa, Y: yb - ya, VX: legsB[0].VX - legsA[0].VX, VY: legsB[0].VY - legsA[0].VY}
		// Most pairs are so far apart that many legs must pass before they can meet.
		if gap := math.Sqrt(square(apart.X, apart.Y)) - metres - 2*slack; gap > 0 {
			soonest := gap / (a.speed + b.speed) * float64(time.Second)
			if soonest >= float64(last-now) {
				break
			}
			if skipped := now + time.Duration(soonest); skipped >= end {
				now = skipped
				continue
			}
		}
		begins, ends := inRange(&apart, end, metres)
		switch {
		case begins >= ends:
		case len(contacts) > first && contacts[len(contacts)-1].to == begins:
			contacts[len(contacts)-1].to = ends
		default:
			contacts = append(contacts, contact{pair: pairOf(a.node, b.node), from: begins, to: ends, delay: OwnDelay})
		}
		now = end
	}
	return contacts
}

// from leaves out the legs that are over.
func from(legs model.Track, now time.Duration) model.Track {
	const near = 16
	switch {
	case endOfFirst(legs) > now:
		return legs
	case endOfFirst(legs[1:]) > now:
		return legs[1:]
	case len(legs) > near && legs[near].Start > now:
		return legs[legs[:near].Index(now):]
	}
	return legs[legs.Index(now):]
}

func endOfFirst(legs model.Track) time.Duration {
	if len(legs) == 1 {
		return model.Never
	}
	return legs[1].Start
}

// inRange returns the part of a leg, up to its end, that lies within the range of the origin.
func inRange(l *model.Leg, end time.Duration, metres float64) (begins, ends time.Duration) {
	loose := square(metres+slack, 0)
	startsIn, endsIn := square(l.X, l.Y) <= loose, square(l.At(end)) <= loose
	if startsIn && endsIn {
		return l.Start, end
	}
	a, b := square(l.VX, l.VY), float64(l.X*l.VX)+float64(l.Y*l.VY)
	// This is b² - ac in a form that loses no digits when the nodes are far apart.
	discriminant := float64(a*square(metres, 0)) - square(float64(l.X*l.VY)-float64(l.Y*l.VX), 0)
	if discriminant <= 0 {
		return end, end
	}
	at := func(seconds float64) time.Duration {
		after := math.Round(seconds * float64(time.Second))
		if after >= float64(end-l.Start) {
			return end
		}
		return l.Start + time.Duration(max(after, 0))
	}
	root := math.Sqrt(discriminant)
	begins, ends = at((-b-root)/a), at((-b+root)/a)
	// So that a contact is not broken for a nanosecond where one of the nodes turns.
	if startsIn && ends > l.Start {
		begins = l.Start
	}
	if endsIn && begins < end {
		ends = end
	}
	return begins, ends
}

// square returns a vector's squared length. The conversions keep processors from fusing
// the operations, and so from differing.
func square(x, y float64) float64 { return float64(x*x) + float64(y*y) }

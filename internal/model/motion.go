package model

import (
	"sort"
	"time"
)

// LinkChange says that an intermittent link exists from At on, with this delay, or
// that it does not. One that exists already only takes the new delay.
type LinkChange struct {
	At, Delay time.Duration
	Link      int32
	Exists    bool
}

// Leg is a straight course at one speed, in metres and seconds. It lasts until the next.
type Leg struct {
	Start        time.Duration
	X, Y, VX, VY float64
}

// At returns the position at a time within the leg.
func (l *Leg) At(now time.Duration) (x, y float64) {
	t := float64(now-l.Start) / float64(time.Second)
	// The conversions keep processors from fusing the operations, and so from differing.
	return l.X + float64(l.VX*t), l.Y + float64(l.VY*t)
}

// Track is a node's legs in order of time. The first starts at 0, and the last stands still.
type Track []Leg

// Index returns the place of the leg that the node is on.
func (t Track) Index(now time.Duration) int {
	return sort.Search(len(t), func(i int) bool { return t[i].Start > now }) - 1
}

package model

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"time"
)

// Never is the end of an outage that has none.
const Never = time.Duration(math.MaxInt64)

// Absences lists when each node is down. A node that is down asks for nothing.
type Absences map[int32][]absence

type absence struct{ start, end time.Duration }

// AbsencesIn joins the outages of each node, which may overlap.
func AbsencesIn(outages []Outage) Absences {
	all := Absences{}
	for _, o := range slices.SortedFunc(slices.Values(outages), func(a, b Outage) int { return cmp.Compare(a.Start, b.Start) }) {
		if o.Node < 0 {
			continue
		}
		own, end := all[o.Node], cmp.Or(o.End, Never)
		if last := len(own) - 1; last >= 0 && o.Start <= own[last].end {
			own[last].end = max(own[last].end, end)
		} else {
			all[o.Node] = append(own, absence{o.Start, end})
		}
	}
	return all
}

// NextUp returns the first time, from this one on, at which the node is up, or Never.
func (all Absences) NextUp(node int32, at time.Duration) time.Duration {
	own := all[node]
	i := sort.Search(len(own), func(i int) bool { return own[i].end > at })
	if i < len(own) && own[i].start <= at {
		return own[i].end
	}
	return at
}

// Down reports whether the node is down at that time.
func (all Absences) Down(node int32, at time.Duration) bool { return all.NextUp(node, at) != at }

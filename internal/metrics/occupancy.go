package metrics

import "time"

// occupancy sums all nodes' pending Interests over time.
type occupancy struct {
	entries int64
	changed time.Duration
	// sum is in entry-seconds since the warm-up's end. The mean is of measuredSum,
	// which is what that was at the time measuredUntil.
	sum, measuredSum float64
	measuredUntil    time.Duration
}

// PITGrew notes a new pending entry at a node, which now has so many.
func (r *Recorder) PITGrew(now time.Duration, node int32, entries int) {
	r.sumOccupancy(now)
	r.occupancy.entries++
	r.nodes[node].pitPeak = max(r.nodes[node].pitPeak, int64(entries))
}

// PITShrank notes that some node's entry ended at that time.
func (r *Recorder) PITShrank(at time.Duration) {
	r.sumOccupancy(at)
	r.occupancy.entries--
}

// PITFull notes an Interest for which the node had no room.
func (r *Recorder) PITFull(node int32) { r.nodes[node].pitDrops++ }

// PITMeasuredUntil has the mean taken up to this time.
func (r *Recorder) PITMeasuredUntil(now time.Duration) {
	r.sumOccupancy(now)
	r.occupancy.measuredSum, r.occupancy.measuredUntil = r.occupancy.sum, now
}

func (r *Recorder) sumOccupancy(until time.Duration) {
	o := &r.occupancy
	if o.changed <= r.since {
		o.sum, o.changed = 0, r.since
	}
	if until > o.changed {
		o.sum += float64(o.entries) * (until - o.changed).Seconds()
		o.changed = until
	}
}

func (r *Recorder) describeOccupancy(res *Result) {
	if r.world.PITLimit == 0 {
		return
	}
	s := &res.Summary
	s.PITPeak, s.PITDrops = new(int64), new(int64)
	for i := range res.Nodes {
		n := &res.Nodes[i]
		n.PITPeak, n.PITDrops = new(n.pitPeak), new(n.pitDrops)
		*s.PITPeak = max(*s.PITPeak, n.pitPeak)
		*s.PITDrops += n.pitDrops
	}
	if measured := r.occupancy.measuredUntil - r.since; measured > 0 {
		s.PITMean = new(r.occupancy.measuredSum / measured.Seconds() / float64(len(res.Nodes)))
	}
}

package metrics

import (
	"math/bits"
	"time"
)

// binBits gives 128 bins to each doubling, so a bin is under 0.8 % wide.
const binBits = 7

// histogram counts durations in at most 7,300 bins. Each bin keeps its mean, so a
// bin that holds one value gives it exactly.
type histogram []mean

func (h *histogram) add(d time.Duration) {
	v := uint64(max(d, 0))
	shift := max(bits.Len64(v)-binBits-1, 0)
	bin := shift<<binBits + int(v>>shift)
	if bin >= len(*h) {
		*h = append(*h, make([]mean, bin+1-len(*h))...)
	}
	(*h)[bin].add(float64(v))
}

func (h histogram) distribution() Distribution {
	var d Distribution
	for _, bin := range h {
		if bin.n > 0 {
			d.Values = append(d.Values, bin.sum/float64(bin.n)/float64(time.Millisecond))
			d.Counts = append(d.Counts, bin.n)
		}
	}
	return d
}

// Distribution says how often each value occurred. The values rise.
type Distribution struct {
	Values []float64 `json:"values"`
	Counts []int64   `json:"counts"`
}

// Total returns the sum of the counts.
func (d Distribution) Total() (total int64) {
	for _, n := range d.Counts {
		total += n
	}
	return total
}

// percentile returns the lowest value that this many in a hundred do not exceed,
// or nil if there is none.
func (d Distribution) percentile(percent int64) *float64 {
	total, seen := d.Total(), int64(0)
	for i, n := range d.Counts {
		seen += n
		if 100*seen >= percent*total {
			return new(d.Values[i])
		}
	}
	return nil
}

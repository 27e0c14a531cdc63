// Package workload makes a run's catalogue and its requests, synthetic or from
// a trace, in memory that does not grow with the number of requests.
package workload

import (
	"math"
	"math/bits"
)

// Zipf is a Zipf-Mandelbrot law: the kth most popular of n objects, from 1, has
// a probability proportional to (k+q)^-alpha. Nothing changes it once it is built.
type Zipf struct {
	probability []float64 // by rank, from 0
	columns     []column
}

// column is one of the equally likely columns of Walker's alias table. It gives
// its own rank below the threshold, and the alias above.
type column struct {
	threshold uint32
	alias     int32
}

// NewZipf builds the law's tables by Vose's method.
func NewZipf(n int, alpha, q float64) *Zipf {
	z := &Zipf{probability: make([]float64, n), columns: make([]column, n)}
	var sum float64
	for k := n - 1; k >= 0; k-- { // smallest first, to lose least to rounding
		z.probability[k] = math.Pow((1+q)/(float64(k+1)+q), alpha)
		sum += z.probability[k]
	}
	for k := range n {
		z.probability[k] /= sum
		z.columns[k] = column{math.MaxUint32, int32(k)}
	}
	// The ranks are sorted, so the tall columns are the first ones. Each short one
	// is topped up from the last tall one, which may become short in turn.
	height := func(k int) float64 { return z.probability[k] * float64(n) }
	tall := 0
	for tall+1 < n && height(tall+1) >= 1 {
		tall++
	}
	left := height(tall)
	for short, firstShort := n-1, tall+1; short >= firstShort; short-- {
		z.columns[short] = column{threshold(height(short)), int32(tall)}
		for left -= 1 - height(short); left < 1 && tall > 0; tall-- {
			z.columns[tall] = column{threshold(left), int32(tall - 1)}
			left = height(tall-1) - (1 - left)
		}
	}
	return z
}

func threshold(share float64) uint32 { return uint32(min(max(share, 0)*(1<<32), math.MaxUint32)) }

// rank turns one uniform word into a rank, from 0.
func (z *Zipf) rank(word uint64) int32 {
	i, rest := bits.Mul64(word, uint64(len(z.columns)))
	c := z.columns[i]
	if uint32(rest>>32) < c.threshold {
		return int32(i)
	}
	return c.alias
}

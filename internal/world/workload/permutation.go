package workload

import (
	"math/bits"

	"decider/internal/model"
)

const feistelRounds = 4 // of two half-rounds each

// permutations is a family of random permutations of 0..n-1, one for each key,
// that takes no memory. Each is a Feistel network over the next power of two,
// applied again until the result is below n.
type permutations struct {
	n                 uint64
	lowBits           int
	lowMask, highMask uint64
}

func newPermutations(n int) permutations {
	width := max(bits.Len(uint(n-1)), 4) // narrower networks mix badly
	low := width / 2
	return permutations{uint64(n), low, 1<<low - 1, 1<<(width-low) - 1}
}

func scramble(key uint64, round int, half uint64) uint64 {
	return model.Mix(key ^ uint64(round)<<32 ^ half)
}

func (p permutations) apply(key uint64, i int32) int32 {
	high, low := uint64(i)>>p.lowBits, uint64(i)&p.lowMask
	for {
		for round := range feistelRounds {
			high ^= scramble(key, 2*round, low) & p.highMask
			low ^= scramble(key, 2*round+1, high) & p.lowMask
		}
		if x := high<<p.lowBits | low; x < p.n {
			return int32(x)
		}
	}
}

func (p permutations) invert(key uint64, i int32) int32 {
	high, low := uint64(i)>>p.lowBits, uint64(i)&p.lowMask
	for {
		for round := feistelRounds - 1; round >= 0; round-- {
			low ^= scramble(key, 2*round+1, high) & p.lowMask
			high ^= scramble(key, 2*round, low) & p.highMask
		}
		if x := high<<p.lowBits | low; x < p.n {
			return int32(x)
		}
	}
}

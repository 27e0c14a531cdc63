package model

import (
	"hash/fnv"
	"math/rand/v2"
)

// Rand returns the random stream that a seed gives to one purpose, such as
// "topology", and one index within it, such as a node. Separate streams keep a
// draw in one place from shifting the draws in another.
func Rand(seed uint64, purpose string, index int) *rand.Rand {
	h := fnv.New64a()
	_, _ = h.Write([]byte(purpose))
	key := Mix(Mix(seed) ^ h.Sum64())
	return rand.New(rand.NewPCG(key, Mix(key+uint64(index))))
}

// Mix is the SplitMix64 output function: a cheap bijection that spreads every
// input bit over the whole word.
func Mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

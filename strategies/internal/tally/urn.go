package tally

// Urn draws an index with probability proportional to its weight, in logarithmic
// time. The zero value is empty.
type Urn struct {
	// sums is a binary tree in heap layout. Each inner node is recomputed from its
	// children, so rounding errors do not build up.
	sums []float64
}

// Set changes an index's weight; 0 takes it out.
func (u *Urn) Set(index int, weight float64) {
	for index >= len(u.sums)/2 {
		u.grow()
	}
	i := len(u.sums)/2 + index
	for u.sums[i] = weight; i > 1; i /= 2 {
		u.sums[i/2] = u.sums[i] + u.sums[i^1]
	}
}

func (u *Urn) grow() {
	leaves := u.sums[len(u.sums)/2:]
	u.sums = make([]float64, max(2*len(u.sums), 2))
	copy(u.sums[len(u.sums)/2:], leaves)
	for i := len(u.sums)/2 - 1; i > 0; i-- {
		u.sums[i] = u.sums[2*i] + u.sums[2*i+1]
	}
}

// Empty reports whether nothing has any weight.
func (u *Urn) Empty() bool { return len(u.sums) == 0 || u.sums[1] == 0 }

// Draw turns a uniform number in [0, 1) into an index. The urn must not be empty.
func (u *Urn) Draw(uniform float64) int {
	i, x := 1, uniform*u.sums[1]
	for i < len(u.sums)/2 {
		i *= 2
		if x >= u.sums[i] && u.sums[i+1] > 0 {
			x -= u.sums[i]
			i++
		}
	}
	return i - len(u.sums)/2
}

// Package pool is a free list: a slice whose places are handed out and taken back, so
// that what comes and goes on the packet path allocates nothing.
package pool

// Pool keeps items by index. The zero value is empty and ready.
type Pool[T any] struct {
	// Items holds every place, in use or not. Take may move it.
	Items []T
	free  []int32
}

// Take returns the place that was released last, with its item as it was left, so
// that the item's own slices can be used again. If there is none it adds a zero item.
func (p *Pool[T]) Take() int32 {
	last := len(p.free) - 1
	if last < 0 {
		var zero T
		p.Items = append(p.Items, zero)
		return int32(len(p.Items) - 1)
	}
	i := p.free[last]
	p.free = p.free[:last]
	return i
}

// Put takes a place and stores the item there.
func (p *Pool[T]) Put(item T) int32 {
	i := p.Take()
	p.Items[i] = item
	return i
}

// Release gives back a place that is in use.
func (p *Pool[T]) Release(i int32) { p.free = append(p.free, i) }

// InUse returns the number of places that are taken.
func (p *Pool[T]) InUse() int { return len(p.Items) - len(p.free) }

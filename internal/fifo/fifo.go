// Package fifo is a queue in a ring, which allocates nothing once it has grown.
package fifo

// Queue is first in, first out. Its zero value is empty.
type Queue[T any] struct {
	items      []T // a power of two in length
	head, tail int // they only rise
}

// Len returns the number of items.
func (q *Queue[T]) Len() int { return q.tail - q.head }

// Front returns the oldest item. The queue must not be empty.
func (q *Queue[T]) Front() *T { return &q.items[q.head&(len(q.items)-1)] }

// Pop removes and returns the oldest item.
func (q *Queue[T]) Pop() T {
	item := *q.Front()
	q.head++
	return item
}

// Push adds an item.
func (q *Queue[T]) Push(item T) {
	if q.Len() == len(q.items) {
		q.grow()
	}
	q.items[q.tail&(len(q.items)-1)] = item
	q.tail++
}

// grow doubles the ring. Every item then lies at its index in one of the halves.
func (q *Queue[T]) grow() {
	if q.items == nil {
		q.items = make([]T, 8)
		return
	}
	q.items = append(q.items, q.items...)
}

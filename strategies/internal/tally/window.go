// Package tally holds the bookkeeping that several strategies share.
package tally

import "time"

// Window remembers what happened lately, oldest first.
type Window[T any] struct {
	events []timed[T]
	first  int
}

type timed[T any] struct {
	at    time.Duration
	value T
}

// Add notes a value. Times must not go back.
func (w *Window[T]) Add(at time.Duration, value T) {
	if w.first > len(w.events)/2 && len(w.events) == cap(w.events) {
		w.events, w.first = w.events[:copy(w.events, w.events[w.first:])], 0
	}
	w.events = append(w.events, timed[T]{at, value})
}

// Expire removes and returns the oldest value, if it is no later than the time.
func (w *Window[T]) Expire(upTo time.Duration) (value T, ok bool) {
	if w.first == len(w.events) || w.events[w.first].at > upTo {
		return value, false
	}
	w.first++
	return w.events[w.first-1].value, true
}

// Len returns the number of values.
func (w *Window[T]) Len() int { return len(w.events) - w.first }

// Bytes sums sizes over a sliding period.
type Bytes struct {
	window Window[int64]
	sum    int64
}

// Add notes a size.
func (b *Bytes) Add(now, period time.Duration, size int64) {
	b.sum = b.Sum(now, period) + size
	b.window.Add(now, size)
}

// Sum returns the total of the period that ends now.
func (b *Bytes) Sum(now, period time.Duration) int64 {
	for size, ok := b.window.Expire(now - period); ok; size, ok = b.window.Expire(now - period) {
		b.sum -= size
	}
	return b.sum
}

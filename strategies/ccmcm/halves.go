package ccmcm

import (
	"decider/decisions"
	"decider/strategies/internal/tally"
	"decider/strategies/replacement"
)

// halves splits a store's entries by popularity, in logarithmic time. The more
// popular half has the odd entry.
type halves struct {
	more   replacement.Ranking
	less   replacement.Ranking // by negated popularity, so its most popular is first
	inMore []bool              // by slot
}

// inLessPopular reports whether at least half of the entries are more popular than
// this. There must be an entry.
func (h *halves) inLessPopular(popularity float64) bool {
	_, median := h.more.Lowest()
	return popularity < median
}

func (h *halves) add(e decisions.Entry, popularity float64) {
	h.put(e, popularity, h.more.Len() == 0 || !h.inLessPopular(popularity))
	h.balance()
}

func (h *halves) remove(e decisions.Entry) {
	h.take(e)
	h.balance()
}

func (h *halves) put(e decisions.Entry, popularity float64, inMore bool) {
	*tally.At(&h.inMore, e.Slot) = inMore
	if inMore {
		h.more.Touch(e, popularity)
	} else {
		h.less.Touch(e, -popularity)
	}
}

func (h *halves) take(e decisions.Entry) {
	if h.inMore[e.Slot] {
		h.more.Remove(e.Slot)
	} else {
		h.less.Remove(e.Slot)
	}
}

func (h *halves) balance() {
	switch surplus := h.more.Len() - h.less.Len(); {
	case surplus > 1:
		e, popularity := h.more.Lowest()
		h.take(e)
		h.put(e, popularity, false)
	case surplus < 0:
		e, negated := h.less.Lowest()
		h.take(e)
		h.put(e, -negated, true)
	}
}

package replacement

import (
	"decider/decisions"
	"decider/strategies/internal/tally"
)

func init() {
	decisions.RegisterBuiltInPolicy(decisions.PolicySpec{
		Name:     "s3-fifo",
		Summary:  "A small queue filters out objects used once; a main queue reinserts those in use.",
		Citation: "Yang, Zhang, Qiu, Yue, Rashmi. FIFO queues are all you need for cache eviction. SOSP 2023",
		New: func(n *decisions.Node) decisions.Policy {
			return &s3fifo{queues: newLists(2), node: n, remembered: map[decisions.Object]int{}}
		},
	})
}

// The paper's settings.
const (
	smallQueueDivisor = 10
	promoteAfterUses  = 2
	maxUses           = 3
)

const (
	smallQueue = iota
	mainQueue
)

type s3fifo struct {
	queues    lists
	entries   []queued
	node      *decisions.Node
	smallUsed int64

	// Ghosts are the objects lately evicted from the small queue.
	ghosts     tally.Window[decisions.Entry] // Slot holds the ghost's number
	remembered map[decisions.Object]int
	ghostCount int
	ghostUsed  int64
}

type queued struct {
	decisions.Entry
	queue, uses int
}

func (p *s3fifo) smallLimit() int64 { return p.node.Capacity() / smallQueueDivisor }

func (p *s3fifo) Insert(e decisions.Entry) {
	queue := smallQueue
	if _, ok := p.remembered[e.Object]; ok {
		delete(p.remembered, e.Object)
		queue = mainQueue
	} else {
		p.smallUsed += e.Size
	}
	*tally.At(&p.entries, e.Slot) = queued{e, queue, 0}
	p.queues.append(queue, e.Slot)
}

func (p *s3fifo) Use(e decisions.Entry) {
	p.entries[e.Slot].uses = min(p.entries[e.Slot].uses+1, maxUses)
}

func (p *s3fifo) Remove(e decisions.Entry) {
	if p.entries[e.Slot].queue == smallQueue {
		p.smallUsed -= e.Size
	}
	p.queues.remove(e.Slot)
}

func (p *s3fifo) Victim() int {
	if p.smallUsed >= p.smallLimit() || p.queues.oldest(mainQueue) < 0 {
		for slot := p.queues.oldest(smallQueue); slot >= 0; slot = p.queues.oldest(smallQueue) {
			e := &p.entries[slot]
			if e.uses < promoteAfterUses {
				p.remember(e.Entry)
				return slot
			}
			p.smallUsed -= e.Size
			e.queue, e.uses = mainQueue, 0
			p.queues.move(mainQueue, slot)
		}
	}
	for {
		slot := p.queues.oldest(mainQueue)
		if p.entries[slot].uses == 0 {
			return slot
		}
		p.entries[slot].uses--
		p.queues.move(mainQueue, slot)
	}
}

func (p *s3fifo) remember(e decisions.Entry) {
	p.ghostCount++
	e.Slot = p.ghostCount
	p.remembered[e.Object] = e.Slot
	p.ghosts.Add(0, e)
	for p.ghostUsed += e.Size; p.ghostUsed > p.node.Capacity()-p.smallLimit(); {
		old, _ := p.ghosts.Expire(0)
		p.ghostUsed -= old.Size
		if p.remembered[old.Object] == old.Slot {
			delete(p.remembered, old.Object)
		}
	}
}

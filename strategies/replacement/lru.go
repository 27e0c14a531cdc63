package replacement

import "decider/decisions"

func init() {
	decisions.RegisterBuiltInPolicy(decisions.PolicySpec{
		Name: "lru", Summary: "Evict the entry used longest ago.",
		New: func(*decisions.Node) decisions.Policy { return &lru{fifo{newLists(1)}} },
	})
	decisions.RegisterBuiltInPolicy(decisions.PolicySpec{
		Name: "fifo", Summary: "Evict the entry stored longest ago.",
		New: func(*decisions.Node) decisions.Policy { return &fifo{newLists(1)} },
	})
}

type fifo struct{ queue lists }

func (p *fifo) Insert(e decisions.Entry) { p.queue.append(0, e.Slot) }
func (p *fifo) Use(decisions.Entry)      {}
func (p *fifo) Remove(e decisions.Entry) { p.queue.remove(e.Slot) }
func (p *fifo) Victim() int              { return p.queue.oldest(0) }

// lru is fifo in which a use counts as storing anew.
type lru struct{ fifo }

func (p *lru) Use(e decisions.Entry) { p.queue.move(0, e.Slot) }

package replacement

import (
	"decider/decisions"
	"decider/strategies/internal/tally"
)

func init() {
	decisions.RegisterPolicy(decisions.PolicySpec{
		Name:     "arc",
		Summary:  "Two LRU lists, of entries used once and more often; a miss on a recent victim of either gives that list more room.",
		Citation: "Megiddo, Modha. ARC: a self-tuning, low overhead replacement cache. FAST 2003",
		New: func(n *decisions.Node) decisions.Policy {
			return &arc{sizedLists: newSizedLists(2), capacity: n.Capacity()}
		},
	})
}

// The paper's T1 and T2, whose ghosts are B1 and B2.
const (
	recent = iota
	frequent
)

type arc struct {
	sizedLists
	ghosts   [2]tally.Names
	capacity int64
	target   float64 // the paper's p: the bytes that the recent list should have

	// These describe the incoming object.
	known, wasFrequent bool
}

func (p *arc) OnIncoming(e decisions.Entry) {
	b1, b2, size := float64(p.ghosts[recent].Bytes()), float64(p.ghosts[frequent].Bytes()), float64(max(e.Size, 1))
	wasRecent := p.ghosts[recent].Remove(e.Object)
	p.wasFrequent = p.ghosts[frequent].Remove(e.Object)
	p.known = wasRecent || p.wasFrequent
	if wasRecent {
		p.target = min(p.target+float64(size*max(b2/b1, 1)), float64(p.capacity))
	} else if p.wasFrequent {
		p.target = max(p.target-float64(size*max(b1/b2, 1)), 0)
	}
}

func (p *arc) Insert(e decisions.Entry) {
	if p.known {
		p.add(frequent, e)
	} else {
		p.add(recent, e)
	}
	p.ghosts[recent].Trim(p.capacity - p.used[recent])
	p.ghosts[frequent].Trim(2*p.capacity - p.used[recent] - p.used[frequent] - p.ghosts[recent].Bytes())
}

func (p *arc) Use(e decisions.Entry) { p.transfer(frequent, e.Slot) }

// Victim is the paper's REPLACE.
func (p *arc) Victim() int {
	list, t1 := frequent, float64(p.used[recent])
	if p.oldest(frequent) < 0 || p.oldest(recent) >= 0 && (t1 > p.target || t1 == p.target && p.wasFrequent) {
		list = recent
	}
	e := p.entries[p.oldest(list)]
	p.ghosts[list].Add(e.Object, max(e.Size, 1))
	return e.Slot
}

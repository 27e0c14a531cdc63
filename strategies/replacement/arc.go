package replacement

import (
	"math"

	"decider/decisions"
	"decider/strategies/internal/tally"
)

func init() {
	decisions.RegisterBuiltInPolicy(decisions.PolicySpec{
		Name:     "arc",
		Summary:  "Two LRU lists, of entries used once and more often; a miss on a recent victim of either gives that list more room.",
		Citation: "Megiddo, Modha. ARC: a self-tuning, low overhead replacement cache. FAST 2003",
		Maker:    func() decisions.PolicyMaker { return &arcParams{Page: "smallest"} },
	})
}

type arcParams struct {
	Page string `param:"page" choices:"smallest,incoming" help:"where sizes differ, the object whose size is the paper's page, by which room moves between the lists"`
}

func (a *arcParams) New(n *decisions.Node) decisions.Policy {
	return &arc{sizedLists: newSizedLists(2), node: n, page: math.MaxInt64, ownPage: a.Page == "incoming"}
}

// The paper's T1 and T2, whose ghosts are B1 and B2.
const (
	recent = iota
	frequent
)

type arc struct {
	sizedLists
	ghosts  [2]tally.Names
	node    *decisions.Node
	page    int64
	ownPage bool
	target  float64 // the paper's p: the bytes that the recent list should have

	// These describe the incoming object.
	size               int64
	known, wasFrequent bool
}

func (p *arc) OnIncoming(e decisions.Entry) {
	if p.ownPage || e.Size < p.page {
		p.page = max(e.Size, 1)
	}
	b1, b2, page := float64(p.ghosts[recent].Bytes()), float64(p.ghosts[frequent].Bytes()), float64(p.page)
	wasRecent := p.ghosts[recent].Remove(e.Object)
	p.wasFrequent = p.ghosts[frequent].Remove(e.Object)
	p.size, p.known = e.Size, wasRecent || p.wasFrequent
	if wasRecent {
		p.target = min(p.target+float64(page*max(b2/b1, 1)), float64(p.node.Capacity()))
	} else if p.wasFrequent {
		p.target = max(p.target-float64(page*max(b1/b2, 1)), 0)
	}
}

func (p *arc) Insert(e decisions.Entry) {
	if p.known {
		p.add(frequent, e)
	} else {
		p.add(recent, e)
	}
}

func (p *arc) Use(e decisions.Entry) { p.transfer(frequent, e.Slot) }

// Victim is the paper's case IV, which is gone through for each victim where sizes differ.
func (p *arc) Victim() int {
	l1, l2 := p.used[recent]+p.ghosts[recent].Bytes(), p.used[frequent]+p.ghosts[frequent].Bytes()
	switch {
	case p.known:
	case l1+p.size > p.node.Capacity():
		if !p.ghosts[recent].RemoveOldest() {
			return p.oldest(recent)
		}
	case l1+l2+p.size > 2*p.node.Capacity():
		p.ghosts[frequent].RemoveOldest()
	}
	return p.replace()
}

func (p *arc) replace() int {
	list, t1 := frequent, float64(p.used[recent])
	if p.oldest(frequent) < 0 || p.oldest(recent) >= 0 && (t1 > p.target || t1 == p.target && p.wasFrequent) {
		list = recent
	}
	e := p.entries[p.oldest(list)]
	p.ghosts[list].Add(e.Object, max(e.Size, 1))
	return e.Slot
}

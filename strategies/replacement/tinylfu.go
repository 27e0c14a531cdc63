package replacement

import "decider/decisions"

func init() {
	decisions.RegisterBuiltInPolicy(decisions.PolicySpec{
		Name:     "w-tinylfu",
		Summary:  "A small LRU window feeds a segmented LRU, which takes an entry only if it was lately used more than its own victim.",
		Citation: "Einziger, Friedman, Manes. TinyLFU: a highly efficient cache admission policy. ACM Transactions on Storage 13(4), 2017",
		Maker:    func() decisions.PolicyMaker { return &tinyLFUParams{Window: 0.01, Protected: 0.8, Sample: 10} },
	})
}

type tinyLFUParams struct {
	Window    float64 `param:"window" min:"0" max:"1" help:"share of the store that the window has; it holds at least one entry"`
	Protected float64 `param:"protected" min:"0" max:"1" help:"share of the rest that the protected list may have"`
	Sample    float64 `param:"sample" min:"1" help:"all counts are halved after this many stores' worth of uses"`
}

func (t *tinyLFUParams) New(n *decisions.Node) decisions.Policy {
	return &tinyLFU{tinyLFUParams: *t, node: n, sizedLists: newSizedLists(3), counts: map[decisions.Object]uint8{}}
}

const (
	window = iota
	probation
	protected

	maxCount = 15 // the paper's counters have four bits
)

type tinyLFU struct {
	sizedLists
	tinyLFUParams
	node     *decisions.Node
	incoming int64 // its size

	// counts are exact, where the paper estimates them with a sketch.
	counts map[decisions.Object]uint8
	seen   float64 // bytes
}

func (p *tinyLFU) part(share float64) int64 { return int64(share * float64(p.node.Capacity())) }

func (p *tinyLFU) count(e decisions.Entry) {
	p.counts[e.Object] = min(p.counts[e.Object]+1, maxCount)
	p.seen += float64(e.Size)
	if p.seen < p.Sample*float64(p.node.Capacity()) {
		return
	}
	p.seen /= 2
	for o, count := range p.counts {
		p.counts[o] = count / 2
		if count < 2 {
			delete(p.counts, o)
		}
	}
}

func (p *tinyLFU) OnIncoming(e decisions.Entry) {
	p.incoming = e.Size
	p.count(e)
}

func (p *tinyLFU) Insert(e decisions.Entry) {
	// What still overflows the window has found room without a contest.
	for p.add(window, e); p.used[window] > p.part(p.Window) && p.oldest(window) != e.Slot; {
		p.transfer(probation, p.oldest(window))
	}
}

func (p *tinyLFU) Use(e decisions.Entry) {
	p.count(e)
	if p.entries[e.Slot].list == window {
		p.transfer(window, e.Slot)
		return
	}
	for p.transfer(protected, e.Slot); p.used[protected] > p.part((1-p.Window)*p.Protected); {
		p.transfer(probation, p.oldest(protected))
	}
}

func (p *tinyLFU) Victim() int {
	candidate, victim := p.oldest(window), p.oldest(probation)
	if victim < 0 {
		victim = p.oldest(protected)
	}
	switch {
	case victim < 0:
		return candidate
	case candidate < 0 || p.used[window]+p.incoming <= p.part(p.Window):
		return victim
	case p.counts[p.entries[candidate].Object] <= p.counts[p.entries[victim].Object]:
		return candidate
	}
	p.transfer(probation, candidate)
	return victim
}

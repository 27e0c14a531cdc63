package baselines

import (
	"cmp"
	"slices"

	"decider/decisions"
	"decider/internal/pool"
	"decider/strategies/replacement"
)

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "wave",
		Summary:   "Each pass over a file has the next store down cache exponentially more of its chunks.",
		Citation:  "Cho, Lee, Park, Kwon, Choi, Pack. WAVE: popularity-based and collaborative in-network caching for content-oriented networks. INFOCOM NOMEN 2012",
		Knowledge: decisions.OwnNode,
		New:       func() decisions.Strategy { return &wave{Base: 2} },
	})
}

type wave struct {
	Base int `param:"base" min:"1" max:"1000" help:"factor by which the chunk marking window grows"`

	marks     map[downstream]marking
	asker     *decisions.Field[*decisions.Node] // stands for the face that the Interest came in by
	suggested *decisions.Field[bool]
}

type downstream struct {
	node, neighbour *decisions.Node
	file            decisions.Object
}

// marking counts chunks from 1. The first cached ones have been marked, and those
// up to 1 + base + … + base^n may be, which is reach + 1.
type marking struct{ cached, reach int }

func (s *wave) Start(net *decisions.Network) error {
	s.marks = map[downstream]marking{}
	s.asker, s.suggested = decisions.NewField[*decisions.Node](net, 0, 0), decisions.NewField[bool](net, 0, 1)
	return nil
}

func (s *wave) OnInterest(_ *decisions.Node, i *decisions.Interest) { s.asker.Set(i.Packet, i.From) }

func (s *wave) OnAnswer(n *decisions.Node, d *decisions.Data) {
	file, index, count := n.Network().Chunk(d.Object)
	key, chunk := downstream{n, s.asker.Get(d.Packet), file}, index+1
	m := s.marks[key]
	if chunk <= m.cached { // so it has been evicted below, and the window falls back
		for m.reach = 0; m.reach < index; {
			m.reach = s.widen(m.reach)
		}
	}
	if index <= m.reach {
		m.cached = chunk
		s.suggested.Set(d.Packet, true)
	}
	if last := chunk == count || d.FromCache && !n.Has(d.Object+1); last && m.reach < count {
		m.reach = s.widen(m.reach)
	}
	s.marks[key] = m
}

func (s *wave) widen(reach int) int { return (reach + 1) * s.Base }

// Admit lets only the first store below the mark follow it.
func (s *wave) Admit(_ *decisions.Node, d *decisions.Data) bool {
	suggested := s.suggested.Get(d.Packet)
	s.suggested.Set(d.Packet, false)
	return suggested
}

func (s *wave) Replacement(n *decisions.Node) decisions.Policy {
	return &lastChunk{net: n.Network(), numbers: map[decisions.Object]int{}}
}

// lastChunk evicts the last stored chunk of the file used longest ago.
type lastChunk struct {
	net     *decisions.Network
	numbers map[decisions.Object]int     // of the files with chunks here, by first chunk
	chunks  pool.Pool[[]decisions.Entry] // by number, in order
	files   replacement.Ranking          // numbers stand for slots
}

func (p *lastChunk) find(e decisions.Entry) (file decisions.Object, number, place int) {
	file, _, _ = p.net.Chunk(e.Object)
	number, known := p.numbers[file]
	if !known {
		number = int(p.chunks.Take())
		p.numbers[file] = number
	}
	place, _ = slices.BinarySearchFunc(p.chunks.Items[number], e, func(a, b decisions.Entry) int { return cmp.Compare(a.Object, b.Object) })
	return file, number, place
}

func (p *lastChunk) Insert(e decisions.Entry) {
	_, number, place := p.find(e)
	p.chunks.Items[number] = slices.Insert(p.chunks.Items[number], place, e)
	p.Use(e)
}

func (p *lastChunk) Use(e decisions.Entry) {
	file, _, _ := p.net.Chunk(e.Object)
	p.files.Touch(decisions.Entry{Slot: p.numbers[file]}, 0)
}

func (p *lastChunk) Remove(e decisions.Entry) {
	file, number, place := p.find(e)
	p.chunks.Items[number] = slices.Delete(p.chunks.Items[number], place, place+1)
	if len(p.chunks.Items[number]) == 0 {
		p.files.Remove(number)
		delete(p.numbers, file)
		p.chunks.Release(int32(number))
	}
}

func (p *lastChunk) Victim() int {
	file, _ := p.files.Lowest()
	chunks := p.chunks.Items[file.Slot]
	return chunks[len(chunks)-1].Slot
}

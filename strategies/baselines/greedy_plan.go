package baselines

import (
	"math"
	"slices"

	"decider/decisions"
	"decider/strategies/replacement"
)

const noNode = -1

type replica struct{ node, object int32 } // a node's ID, and an index into plan.objects

// plan is where greedy-placement wants its copies. Nodes go by their IDs.
type plan struct {
	*greedy
	order  []replica
	copies [][]int32 // by object, the nodes that get one
	room   []int64   // by node, the bytes that the plan leaves free
	// nextHops holds, by producer, each node's next hop towards it.
	nextHops map[*decisions.Node][]int32

	// These are best's, by node.
	saving []float64
	holds  []bool
	path   []int32
}

// newPlan is lazy: a copy's saving only falls as others are chosen, so an object whose
// best saving still stands when it is looked at again is the best of all.
func newPlan(s *greedy) *plan {
	nodes := s.net.Nodes()
	p := &plan{
		greedy: s, copies: make([][]int32, len(s.objects)), nextHops: map[*decisions.Node][]int32{},
		saving: make([]float64, len(nodes)), holds: make([]bool, len(nodes)),
	}
	for _, n := range nodes {
		p.room = append(p.room, n.Capacity())
	}
	var open replacement.Ranking
	// Where an object's best copy last stood. It stands until that store is full.
	standing := make([]int32, len(s.objects))
	smallest := int64(math.MaxInt64)
	for i, o := range s.objects {
		node, saving := p.best(i)
		if saving > 0 {
			standing[i], smallest = node, min(smallest, s.net.Size(o))
			open.Touch(decisions.Entry{Object: o, Slot: i}, -saving)
		}
	}
	for open.Len() > 0 {
		e, _ := open.Lowest()
		i, size := e.Slot, s.net.Size(e.Object)
		if node := standing[i]; p.room[node] >= size {
			p.order = append(p.order, replica{node, int32(i)})
			p.copies[i] = append(p.copies[i], node)
			p.room[node] -= size
			if p.room[node] < smallest && slices.Max(p.room) < smallest {
				break
			}
		}
		node, saving := p.best(i)
		if node == noNode {
			open.Remove(i)
			continue
		}
		standing[i] = node
		open.Set(i, -saving)
	}
	return p
}

// best returns the store with room where one more copy saves most hops, and those hops for each byte.
func (p *plan) best(object int) (best int32, most float64) {
	o := p.objects[object]
	size, saving, holds, room := p.net.Size(o), p.saving, p.holds, p.room
	clear(saving)
	clear(holds)
	for _, n := range p.copies[object] {
		holds[n] = true
	}
	best, path := noNode, p.path
	var producer *decisions.Node
	var next []int32
	for _, consumer := range p.consumers {
		if own := p.net.NearestProducer(consumer, o); own != producer {
			producer, next = own, p.toward(own)
			holds[own.ID()] = true
		}
		first := int32(consumer.ID())
		if holds[first] || next[first] == noNode {
			continue
		}
		demand := p.demand(consumer, o)
		if demand == 0 {
			continue
		}
		path = path[:0]
		for n := first; !holds[n]; n = next[n] {
			path = append(path, n)
		}
		for i, n := range path {
			saving[n] += float64(demand * float64(len(path)-i))
			if saving[n] > most && size <= room[n] {
				best, most = n, saving[n]
			}
		}
	}
	p.path = path
	return best, most / float64(size)
}

func (p *plan) toward(producer *decisions.Node) []int32 {
	next := p.nextHops[producer]
	if next != nil {
		return next
	}
	for _, n := range p.net.Nodes() {
		if hop := p.net.NextHop(n, producer); hop != nil {
			next = append(next, int32(hop.ID()))
		} else {
			next = append(next, noNode)
		}
	}
	p.nextHops[producer] = next
	return next
}

// wants reports whether the plan has this copy.
func (p *plan) wants(n *decisions.Node, o decisions.Object) bool {
	i, found := slices.BinarySearch(p.objects, o)
	return found && slices.Contains(p.copies[i], int32(n.ID()))
}

package replica

import (
	"fmt"
	"slices"
	"strings"
)

// The forwarding strategies that a twin has, as a recording names them.
const (
	bestRoute = "best-route"
	multicast = "multicast"
)

// route is what a node's FIB and its choice of strategies say of a name.
type route struct {
	faces    []int32 // best first
	hops     []hop   // the same, with their costs
	strategy string  // empty until it has been looked up
}

// hop is a next hop. Its cost is -1 if the recording does not give it.
type hop struct {
	face int32
	cost float64
}

// tables are a node's, by prefix.
type tables struct {
	fib        map[string][]hop
	strategies map[string]string
	byClass    []route
}

// classes numbers the prefixes in all nodes' tables. A name's class is the longest of them
// that it has, and every node treats the names of a class alike.
type classes struct {
	ids      map[string]int32
	prefixes []string
}

// parent takes the last component off a name. The root is "/", and has none.
func parent(name string) (string, bool) {
	return name[:max(strings.LastIndexByte(name, '/'), 1)], name != "/"
}

// longest returns the value of the name's longest prefix that has one.
func longest[V any](table map[string]V, name string) (value V, found bool) {
	for more := true; more && !found; name, more = parent(name) {
		value, found = table[name]
	}
	return value, found
}

func (c *classes) add(prefix string) {
	if _, known := c.ids[prefix]; !known {
		c.ids[prefix] = int32(len(c.prefixes))
		c.prefixes = append(c.prefixes, prefix)
	}
}

func (s *simulation) routeOf(node, id int32) *route {
	name, t := &s.names.all[id], &s.nodes[node].tables
	if int(name.classesSeen) != len(s.classes.prefixes) {
		name.class, _ = longest(s.classes.ids, name.URI)
		name.classesSeen = int32(len(s.classes.prefixes))
	}
	for int(name.class) >= len(t.byClass) {
		t.byClass = append(t.byClass, route{})
	}
	r := &t.byClass[name.class]
	if r.strategy == "" {
		r.hops, _ = longest(t.fib, name.URI)
		for _, h := range r.hops {
			r.faces = append(r.faces, h.face)
		}
		r.strategy = bestRoute
		if chosen, found := longest(t.strategies, name.URI); found {
			r.strategy = chosen
		}
	}
	return r
}

// setRoute takes the costs only if there is one for each face.
func (t *tables) setRoute(prefix string, faces []int32, costs []float64) {
	var hops []hop
	for i, face := range faces {
		hops = append(hops, hop{face, -1})
		if len(costs) == len(faces) {
			hops[i].cost = costs[i]
		}
	}
	t.setHops(prefix, hops)
}

func (t *tables) setHops(prefix string, hops []hop) {
	t.fib[prefix] = hops
	if len(hops) == 0 {
		delete(t.fib, prefix)
	}
	t.byClass = t.byClass[:0]
}

func (t *tables) setStrategy(prefix, strategy string) {
	t.strategies[prefix] = strategy
	t.byClass = t.byClass[:0]
}

func (t *tables) forgetFace(face int32) {
	for prefix, hops := range t.fib {
		t.setHops(prefix, slices.DeleteFunc(hops, func(h hop) bool { return h.face == face }))
	}
}

func (s *simulation) departForStrategy(node, name int32) {
	strategy := s.routeOf(node, name).strategy
	if s.strategiesMet[strategy] {
		return
	}
	s.strategiesMet[strategy] = true
	if strategy == multicast {
		s.depart(flooding, node)
	} else {
		s.depart(departure(fmt.Sprintf("best route stands in for the forwarding strategy %s", strategy)), node)
	}
}

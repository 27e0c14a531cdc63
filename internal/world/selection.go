package world

import (
	"cmp"
	"maps"
	"math"
	"math/rand/v2"
	"path"
	"slices"
	"strings"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/input/textfile"
	"decider/internal/input/topology"
	"decider/internal/model"
)

// leftOut is the id of a node that lies outside the part of the graph that runs.
const leftOut int32 = -1

// nodeIndex finds nodes by name, by glob and by placement rule. Its lists of
// nodes are in rising order.
type nodeIndex struct {
	graph *model.Graph
	file  *topology.File // with all its parts; of a generator, only the graph
	ids   map[string]int32
	// all and links leave out hosts, so that rules pick the same routers with them as without.
	all    []int32
	links  int
	degree []int
	moving []int32
}

func newNodeIndex(g *model.Graph, file *topology.File) *nodeIndex {
	x := &nodeIndex{graph: g, file: file, links: len(g.Links), ids: make(map[string]int32, len(file.Graph.Nodes)), degree: make([]int, len(g.Nodes))}
	for _, n := range file.Graph.Nodes {
		x.ids[n.Name] = leftOut
	}
	for i, n := range g.Nodes {
		x.ids[n.Name], x.all = int32(i), append(x.all, int32(i))
	}
	for _, l := range g.Links {
		x.degree[l.A]++
		x.degree[l.B]++
	}
	return x
}

// reach returns the nodes that may go down: routers by a rule, and hosts too by a glob.
func (x *nodeIndex) reach(s experiment.Selector) []int32 {
	nodes := slices.Clip(x.all)
	for host := len(x.all); s.Names != nil && host < len(x.graph.Nodes); host++ {
		nodes = append(nodes, int32(host))
	}
	return nodes
}

// without returns the nodes that are not among others.
func without(nodes, others []int32) []int32 {
	return slices.DeleteFunc(slices.Clone(nodes), func(v int32) bool { return holds(others, v) })
}

func holds(nodes []int32, v int32) bool {
	_, found := slices.BinarySearch(nodes, v)
	return found
}

func unreachable(key, name string) error {
	return fault.Inputf("%s: %q is unreachable: no path joins it to the largest part of the graph", key, name)
}

// find looks one name up.
func (x *nodeIndex) find(key, name string) (int32, error) {
	id, known := x.ids[textfile.Name(name)]
	switch {
	case !known:
		return 0, fault.Inputf("%s: %w", key, fault.Unknown("node", name, slices.Collect(maps.Keys(x.ids))))
	case id == leftOut:
		return 0, unreachable(key, name)
	}
	return id, nil
}

// choose returns the selector's nodes. Globs and rules choose among the
// eligible ones; a name written in full may be any node.
func (x *nodeIndex) choose(s experiment.Selector, eligible []int32, rng *rand.Rand) ([]int32, error) {
	var chosen []int32
	if s.Names == nil {
		var err error
		if chosen, err = x.place(s, eligible, rng); err != nil {
			return nil, err
		}
	}
	for _, name := range s.Names {
		matches, err := x.match(s.Key, name, eligible)
		if err != nil {
			return nil, err
		}
		chosen = append(chosen, matches...)
	}
	slices.Sort(chosen)
	return slices.Compact(chosen), nil
}

// chooseOr is choose with a default for a selector that makes no choice.
func (x *nodeIndex) chooseOr(s experiment.Selector, fallback, eligible []int32, rng *rand.Rand) ([]int32, error) {
	if s.IsAuto() {
		return fallback, nil
	}
	return x.choose(s, eligible, rng)
}

func (x *nodeIndex) match(key, pattern string, eligible []int32) ([]int32, error) {
	pattern = textfile.Name(pattern)
	if _, isName := x.ids[pattern]; isName || !strings.ContainsAny(pattern, "*?[") {
		id, err := x.find(key, pattern)
		return []int32{id}, err
	}
	var matches []int32
	for _, v := range eligible {
		if matchGlob(pattern, x.graph.Nodes[v].Name) {
			matches = append(matches, v)
		}
	}
	if matches != nil {
		return matches, nil
	}
	for _, n := range x.file.Graph.Nodes {
		if !matchGlob(pattern, n.Name) {
			continue
		}
		if x.ids[n.Name] == leftOut {
			return nil, unreachable(key, n.Name)
		}
		return nil, fault.Inputf("%s: %q matches only nodes that cannot have this role, such as %q", key, pattern, n.Name)
	}
	return nil, fault.Inputf("%s: %q matches no node; they have names such as %q and %q",
		key, pattern, x.graph.Nodes[0].Name, x.graph.Nodes[len(x.all)-1].Name)
}

// matchGlob lets * match a slash too, which is nothing special in a node's name.
func matchGlob(pattern, name string) bool {
	ok, err := path.Match(strings.ReplaceAll(pattern, "/", "\x00"), strings.ReplaceAll(name, "/", "\x00"))
	return ok && err == nil
}

// place applies a placement rule.
func (x *nodeIndex) place(s experiment.Selector, eligible []int32, rng *rand.Rand) ([]int32, error) {
	shuffled, err := x.narrow(s, eligible)
	if err != nil {
		return nil, err
	}
	rng.Shuffle(len(shuffled), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
	// The group is a prefix of the candidates. A count above its size reaches
	// into the rest, whose best come first.
	candidates, group := shuffled, len(shuffled)
	switch s.Among {
	case experiment.AmongAny, experiment.AmongMoving, experiment.AmongFixed, topology.Sources, topology.Receivers, topology.Candidates:
	case experiment.AmongEdge:
		group = x.sortByDegree(candidates, 1)
		rng.Shuffle(group, func(i, j int) { candidates[i], candidates[j] = candidates[j], candidates[i] })
	case experiment.AmongCentral:
		group = x.sortByDegree(candidates, -1)
	default:
		candidates = slices.DeleteFunc(candidates, func(v int32) bool { return x.graph.Nodes[v].Tier != s.Among })
		group = len(candidates)
		if group == 0 {
			return nil, fault.Inputf("%s: no node of the %s tier is there to choose; tiers come from the mobile-cdn generator", s.Key, s.Among)
		}
	}
	count := cmp.Or(s.Count, group)
	if s.Share > 0 {
		count = max(1, int(math.Round(s.Share*float64(group))))
	}
	if count > len(candidates) {
		return nil, fault.Inputf("%s: asks for %s, but has only %d to choose from", s.Key, textfile.Count(count, "node"), len(candidates))
	}
	return candidates[:count], nil
}

// narrow returns a copy of the eligible nodes that have the rule's ids and degree,
// and are in its group if that is the file's. An id counts as a name in full does.
func (x *nodeIndex) narrow(s experiment.Selector, eligible []int32) ([]int32, error) {
	nodes := slices.Clone(eligible)
	if s.IDs != nil {
		var err error
		if nodes, err = x.withIDs(s.Key, s.IDs); err != nil {
			return nil, err
		}
	}
	if isFileGroup(s.Among) {
		members := x.members(s.Among)
		if len(members) == 0 {
			return nil, fault.Inputf("%s: the topology has no %s; an FNSS file may list them", s.Key, s.Among)
		}
		nodes = slices.DeleteFunc(nodes, func(v int32) bool { return !holds(members, v) })
	}
	if s.Among == experiment.AmongMoving || s.Among == experiment.AmongFixed {
		nodes = slices.DeleteFunc(nodes, func(v int32) bool { return holds(x.moving, v) != (s.Among == experiment.AmongMoving) })
		if len(nodes) == 0 {
			return nil, fault.Inputf("%s: no node that can have this role is %s; nodes move by topology.motion", s.Key, s.Among)
		}
	}
	if s.Degree[0] > 0 {
		nodes = slices.DeleteFunc(nodes, func(v int32) bool { return x.degree[v] < s.Degree[0] || x.degree[v] > s.Degree[1] })
	}
	if len(nodes) == 0 && len(eligible) > 0 {
		degrees := slices.Compact(slices.Sorted(slices.Values(x.degree[:len(x.all)])))
		return nil, fault.Inputf("%s: no node that can have this role fits the rule; the graph's degrees are %v", s.Key, degrees)
	}
	return nodes, nil
}

func isFileGroup(among string) bool {
	return among == topology.Sources || among == topology.Receivers || among == topology.Candidates
}

// members returns those of a file's group that are in the part that runs.
func (x *nodeIndex) members(group string) (nodes []int32) {
	for _, name := range x.file.Groups[group] {
		if v := x.ids[name]; v != leftOut {
			nodes = append(nodes, v)
		}
	}
	return nodes
}

// namesByID maps what the file calls each node to its name.
func (x *nodeIndex) namesByID() map[string]string {
	names := make(map[string]string, len(x.file.IDs))
	for i, id := range x.file.IDs {
		names[id] = x.file.Graph.Nodes[i].Name
	}
	return names
}

func (x *nodeIndex) withIDs(key string, ids []string) ([]int32, error) {
	if x.file.IDs == nil {
		return nil, fault.Inputf("%s: only the nodes of a file have ids; a generator's have names such as %q", key, x.graph.Nodes[0].Name)
	}
	var nodes []int32
	names := x.namesByID()
	for _, id := range ids {
		name, known := names[textfile.Name(id)]
		if !known {
			return nil, fault.Inputf("%s: no node has the id %q; decider topo --nodes lists them", key, id)
		}
		v, err := x.find(key, name)
		if err != nil {
			return nil, err
		}
		nodes = append(nodes, v)
	}
	return slices.Compact(slices.Sorted(slices.Values(nodes))), nil
}

// sortByDegree sorts nodes by rising degree if sign is 1, and by falling degree
// if it is -1. It returns how many come before the graph's mean degree or, if
// none do, how many share the first degree.
func (x *nodeIndex) sortByDegree(nodes []int32, sign int) int {
	slices.SortStableFunc(nodes, func(a, b int32) int { return sign * (x.degree[a] - x.degree[b]) })
	for i, v := range nodes {
		beforeMean := sign*x.degree[v]*len(x.all) < sign*2*x.links
		if !beforeMean && x.degree[v] != x.degree[nodes[0]] {
			return i
		}
	}
	return len(nodes)
}

package scenario

import (
	"slices"
	"strings"
)

// A scenario's routes are its own: they may be weighted, or set by hand. We see them in
// the links that ordinary Interests take. They are kept for each prefix that a producer
// serves, and for that prefix with one more component, since a FIB may tell those apart.

// maxPrefixes bounds the memory where that further component names a single file.
const maxPrefixes = 4096

// nextHops holds, for each node, the faces at which its Interests for a prefix arrived.
type nextHops map[int32][]int32

// way is what the names with the same prefixes share.
type way struct {
	// hops has the next hops of the prefixes, the longer first. That one may be nil.
	hops      [2]nextHops
	producers []int32
}

// distance is the last one that was found from a node.
type distance struct {
	way           *way
	changes       uint64
	origin, links int32
}

type routes struct {
	byPrefix map[string]nextHops
	ways     map[[2]string]*way
	byObject []*way // nil until it is needed

	// Most scenarios have few ways, so these two spare nearly all searches.
	lastByFace []*way
	distances  []distance // by node
	// changes counts what can change a distance: new next hops, and changes of links.
	changes uint64

	// These serve one search at a time.
	reached []int32
	depth   []int32 // by node; -1 if it is not in reached
}

func newRoutes(nodes int) routes {
	return routes{
		byPrefix: map[string]nextHops{}, ways: map[[2]string]*way{},
		distances: make([]distance, nodes), depth: slices.Repeat([]int32{-1}, nodes),
	}
}

// forgetPrefixes is for when the served prefixes change.
func (r *routes) forgetPrefixes() {
	clear(r.ways)
	r.byObject = r.byObject[:0]
}

func (r *routes) of(prefix string) nextHops {
	if r.byPrefix[prefix] == nil {
		r.byPrefix[prefix] = nextHops{}
	}
	return r.byPrefix[prefix]
}

// knownWayOf returns nil if the object's way has not been needed yet.
func (r *routes) knownWayOf(object int32) *way {
	if int(object) < len(r.byObject) {
		return r.byObject[object]
	}
	return nil
}

func (o *Observer) wayOf(object int32) *way {
	r := &o.routes
	if known := r.knownWayOf(object); known != nil {
		return known
	}
	name := o.Name(object)
	served, longer := o.names.servedPrefix(name), ""
	hops := [2]nextHops{1: r.of(served)}
	component, _, more := strings.Cut(strings.TrimPrefix(name[len(served):], "/"), "/")
	if more && (len(r.byPrefix) < maxPrefixes || r.byPrefix[served+"/"+component] != nil) {
		longer = served + "/" + component
		hops[0] = r.of(longer)
	}
	key := [2]string{longer, served}
	if r.ways[key] == nil {
		r.ways[key] = &way{hops, o.names.producers[served]}
	}
	for int(object) >= len(r.byObject) {
		r.byObject = append(r.byObject, nil)
	}
	r.byObject[object] = r.ways[key]
	return r.byObject[object]
}

// Forwarded notes that the scenario's own forwarding has sent an Interest to this face.
func (o *Observer) Forwarded(face, object int32) {
	r, w := &o.routes, o.wayOf(object)
	for int(face) >= len(r.lastByFace) {
		r.lastByFace = append(r.lastByFace, nil)
	}
	if r.lastByFace[face] == w {
		return
	}
	r.lastByFace[face] = w
	from := o.run.Links.Peer(face)
	for _, hops := range w.hops {
		if hops != nil && !slices.Contains(hops[from], face) {
			hops[from] = append(hops[from], face)
			r.changes++
		}
	}
}

// distanceToProducer returns the fewest links to a producer along the routes that have
// shown, or -1. Where those end short of one, the shortest path goes on from there.
func (o *Observer) distanceToProducer(node, object int32) int32 {
	w, origin, last := o.wayOf(object), o.names.catalog.Origins[object], &o.routes.distances[node]
	if last.way != w || last.origin != origin || last.changes != o.routes.changes {
		*last = distance{w, o.routes.changes, origin, o.search(node, object, w)}
	}
	return last.links
}

func (o *Observer) search(node, object int32, w *way) int32 {
	r, hops := &o.routes, w.hops
	origin, producers := o.names.catalog.Origins[object], w.producers
	defer r.endSearch()
	r.reach(node, 0)
	for i := 0; i < len(r.reached); i++ {
		at := r.reached[i]
		if at == origin || slices.Contains(producers, at) {
			return r.depth[at]
		}
		for _, face := range facesFrom(at, hops) {
			if !o.run.Links.Silent(face) {
				r.reach(o.run.Links.Owner(face), r.depth[at]+1)
			}
		}
	}
	fewest := int32(-1)
	for _, at := range r.reached {
		rest := o.shortestPath(at, object, producers)
		if rest >= 0 && len(facesFrom(at, hops)) == 0 && (fewest < 0 || r.depth[at]+rest < fewest) {
			fewest = r.depth[at] + rest
		}
	}
	if fewest < 0 {
		return o.shortestPath(node, object, producers)
	}
	return fewest
}

func facesFrom(node int32, hops [2]nextHops) []int32 {
	if faces := hops[0][node]; faces != nil {
		return faces
	}
	return hops[1][node]
}

func (r *routes) reach(node, depth int32) {
	if r.depth[node] < 0 {
		r.depth[node] = depth
		r.reached = append(r.reached, node)
	}
}

func (r *routes) endSearch() {
	for _, node := range r.reached {
		r.depth[node] = -1
	}
	r.reached = r.reached[:0]
}

// shortestPath returns the links to the nearest producer, or -1 if none is known.
func (o *Observer) shortestPath(node, object int32, producers []int32) int32 {
	nearest := o.run.DistanceToOrigin(node, object)
	for _, producer := range producers {
		hops := o.run.Routes.Intact(producer).Hops[node]
		if hops >= 0 && (nearest < 0 || hops < nearest) {
			nearest = hops
		}
	}
	return nearest
}

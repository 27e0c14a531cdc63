package scenario

import (
	"slices"
	"strings"
	"time"

	"decider/internal/core/packet"
	"decider/internal/model"
)

// names builds the catalogue from what the scenario shows.
type names struct {
	catalog   *model.Catalog
	objects   []learned
	producers map[string][]int32 // by prefix
}

// learned is what has shown of an object, beside what the catalogue holds.
type learned struct {
	name      string
	first     int32 // itself, unless it is a further version of that object's name
	freshness time.Duration
	made      time.Duration // when a producer last sent it
}

func newNames(catalog *model.Catalog) names {
	catalog.Successors = map[int32]int32{}
	return names{catalog: catalog, producers: map[string][]int32{}}
}

func (n *names) freshnessOf(object int32) time.Duration { return n.objects[object].freshness }

// servedPrefix returns the longest prefix of the name that an application serves, or "".
func (n *names) servedPrefix(name string) string {
	for len(n.producers[name]) == 0 && name != "" {
		name = name[:max(strings.LastIndexByte(name, '/'), 0)]
	}
	return name
}

func (n *names) producersOf(name string) []int32 { return n.producers[n.servedPrefix(name)] }

func (n *names) firstProducerOf(name string) int32 {
	if nodes := n.producersOf(name); len(nodes) > 0 {
		return nodes[0]
	}
	return -1
}

func (n *names) produced(now time.Duration, node, object int32) {
	for _, id := range [2]int32{object, n.objects[object].first} {
		n.catalog.Origins[id], n.objects[id].made = node, now
	}
}

// meanSize returns that of the Data that was seen, or 0.
func (n *names) meanSize() int64 {
	var bytes, sized int64
	for _, size := range n.catalog.Sizes {
		bytes += size
		sized += min(size, 1)
	}
	return bytes / max(sized, 1)
}

// Learn gives the next object id to a name.
func (o *Observer) Learn(name string) {
	n := &o.names
	n.objects = append(n.objects, learned{name: name, first: int32(len(n.objects))})
	n.catalog.Sizes = append(n.catalog.Sizes, 0)
	n.catalog.Origins = append(n.catalog.Origins, n.firstProducerOf(name))
	o.run.Objects++
}

// Name returns the name of an object that exists.
func (o *Observer) Name(object int32) string { return o.names.objects[object].name }

// FirstVersion returns the object that stands for the name in all its versions.
func (o *Observer) FirstVersion(object int32) int32 { return o.names.objects[object].first }

// Described reports a Data's bytes of content, and its FreshnessPeriod.
func (o *Observer) Described(object int32, size int64, freshness time.Duration) {
	o.names.catalog.Sizes[object] = size
	o.names.objects[object].freshness = freshness
}

// Version reports that the object is a further Data of an earlier object's name.
func (o *Observer) Version(object, first int32) { o.names.objects[object].first = first }

// Chunk reports that the object is video, and its next chunk or -1.
func (o *Observer) Chunk(object, next int32) { o.names.catalog.Successors[object] = next }

// Serves reports that an application has registered a prefix, or has stopped serving it.
func (o *Observer) Serves(node int32, prefix string, does bool) {
	n := &o.names
	o.routes.forgetPrefixes()
	prefix = strings.TrimSuffix(prefix, "/")
	nodes := n.producers[prefix]
	if !does {
		if i := slices.Index(nodes, node); i >= 0 {
			n.producers[prefix] = slices.Delete(nodes, i, i+1)
		}
		return
	}
	n.producers[prefix] = append(nodes, node)
	for object, origin := range n.catalog.Origins {
		if origin < 0 {
			n.catalog.Origins[object] = n.firstProducerOf(n.objects[object].name)
		}
	}
}

// DatesAtProducer returns the dates of a copy that a producer pushes. Only an
// application can make Data, so that is the Data which it last sent.
func (o *Observer) DatesAtProducer(object int32) packet.Dates {
	l := &o.names.objects[object]
	return packet.Dates{Made: l.made, Expiry: packet.Expiry{Period: l.freshness, Until: l.made + l.freshness}}
}

// Produces reports whether the node has made the object, or serves its prefix.
func (o *Observer) Produces(node, object int32) bool {
	if o.names.catalog.Origins[object] == node {
		return true
	}
	if w := o.routes.knownWayOf(object); w != nil {
		return slices.Contains(w.producers, node)
	}
	return slices.Contains(o.names.producersOf(o.Name(object)), node)
}

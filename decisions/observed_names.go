package decisions

import (
	"slices"
	"strings"
	"time"
)

// learned is what a scenario has shown of an object, beside what the catalogue holds.
type learned struct {
	named     int32 // itself, unless it is a further version of that object's name
	freshness time.Duration
	made      time.Duration // when a producer last sent it
}

func (o *observed) learn(name string) {
	catalog := &o.world.Catalog
	o.learned = append(o.learned, learned{named: int32(len(o.learned))})
	catalog.Sizes, catalog.Origins = append(catalog.Sizes, 0), append(catalog.Origins, o.firstProducerOf(name))
	o.net.weights = append(o.net.weights, 0)
}

func (o *observed) version(object, named int32) {
	o.learned[object].named, o.versions[named] = named, append(o.versions[named], object)
	o.net.weights[object] = o.net.weights[named]
}

// producersOf returns the nodes whose applications serve the longest prefix of the name.
func (o *observed) producersOf(name string) []int32 {
	for len(o.producers[name]) == 0 && name != "" {
		name = name[:max(strings.LastIndexByte(name, '/'), 0)]
	}
	return o.producers[name]
}

func (o *observed) firstProducerOf(name string) int32 {
	if nodes := o.producersOf(name); len(nodes) > 0 {
		return nodes[0]
	}
	return -1
}

func (o *observed) serves(n *Node, prefix string, does bool) {
	prefix = strings.TrimSuffix(prefix, "/")
	nodes := o.producers[prefix]
	if !does {
		if i := slices.Index(nodes, n.id); i >= 0 {
			o.producers[prefix] = slices.Delete(nodes, i, i+1)
		}
		return
	}
	o.producers[prefix] = append(nodes, n.id)
	for object, origin := range o.world.Catalog.Origins {
		if origin < 0 {
			o.world.Catalog.Origins[object] = o.firstProducerOf(o.net.names[object])
		}
	}
}

func (o *observed) produce(n *Node, object int32) {
	for _, id := range [2]int32{object, o.learned[object].named} {
		o.world.Catalog.Origins[id], o.learned[id].made = n.id, o.now
	}
}

// datesAtProducer returns the dates of a copy that a producer pushes. In a scenario
// only an application can make Data, so that is the Data which it last sent.
func (c *core) datesAtProducer(object int32) dates {
	d := c.datesOfNew(object)
	if c.seen != nil {
		d.made = c.seen.learned[object].made
		d.until = d.made + d.period
	}
	return d
}

// distanceToProducer returns the links to the nearest, or -1 if none is known.
func (o *observed) distanceToProducer(node, object int32) int32 {
	nearest := o.shortestDistance(node, object)
	for _, producer := range o.producersOf(o.net.names[object]) {
		if hops := o.routes.Intact(producer).Hops[node]; hops >= 0 && (nearest < 0 || hops < nearest) {
			nearest = hops
		}
	}
	return nearest
}

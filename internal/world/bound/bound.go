// Package bound works out the best hit ratio that a world allows, so that a strategy
// can be held against it.
//
// A request is an independent draw, so what the stores hold when it is made tells
// nothing about it. No strategy can therefore expect more hits than the best fixed
// placement of copies, and it is that placement that is bounded here.
package bound

import (
	"cmp"
	"errors"
	"slices"

	"decider/internal/metrics"
	"decider/internal/model"
)

// Assumes is what has to be said wherever a bound is shown.
const Assumes = "The bounds are on the expected hit ratio. They assume that requests are independent draws, " +
	"and that no copy is placed for a request that is already under way."

// Bounds holds hit ratios.
type Bounds struct {
	// OnPath bounds strategies that leave Interests on their route to the producer. It
	// is Anywhere under flooding, and where the world is too large to work it out.
	OnPath float64 `json:"on_path"`
	// Anywhere bounds every strategy: a copy in any store counts as a hit.
	Anywhere float64 `json:"anywhere"`
	// LoneLRU is no bound, but Che's value for one warm LRU cache that has the size of
	// the largest store and gets all requests. It is 0 where copies go stale.
	LoneLRU float64 `json:"lone_lru"`
}

// Of returns the world's bounds, or says in a short sentence why it has none.
func Of(w *model.World) (Bounds, error) {
	if err := independent(w); err != nil {
		return Bounds{}, err
	}
	demand, err := w.Demand()
	if err != nil {
		return Bounds{}, err
	}
	room := usableRoom(w)
	objects := storable(w, slices.Max(room))
	b := Bounds{Anywhere: fill(objects, room)}
	b.OnPath = b.Anywhere
	if !w.Flood {
		b.OnPath = min(b.Anywhere, onPath(w, demand, objects, room))
	}
	if w.Catalog.Freshness == nil {
		b.LoneLRU, _ = che(objects, slices.Max(room))
	}
	return b, nil
}

// Holds reports whether a run kept to what its world's bounds assume. A retransmission
// can find the copy that its own request left; one in a thousand is within the noise.
func Holds(s metrics.Summary) bool { return 1000*s.Retransmissions <= s.Requests }

// independent says why the world's requests are not independent draws from a known law.
func independent(w *model.World) error {
	switch {
	case w.Popularity == nil || w.Demand == nil:
		return errors.New("popularity is not known beforehand, or changes in time")
	case len(w.Catalog.Videos) > 0:
		return errors.New("a request for a video's chunk foretells the next")
	case w.Catalog.Firsts != nil:
		return errors.New("a request for a segment foretells the next")
	case len(w.Catalog.Streams) > 0:
		return errors.New("a stream's requests are not independent draws")
	case w.Graph.Changing():
		return errors.New("routes change as links come and go")
	case len(w.Outages) > 0:
		return errors.New("outages change who asks, and along which routes")
	case slices.ContainsFunc(w.Graph.Links, func(l model.Link) bool { return l.Loss > 0 }):
		return errors.New("on lossy links, a retransmission finds the copy that its own request left")
	case w.Measure.Ignore != nil:
		return errors.New("measure.ignore leaves some requests out")
	}
	return nil
}

type object struct {
	id               int32
	popularity, size float64
}

// density is what a byte of store earns with the object.
func (o object) density() float64 { return o.popularity / o.size }

// usableRoom leaves out the end of a store that no object of a uniform size can use.
func usableRoom(w *model.World) []float64 {
	room := make([]float64, len(w.Capacity))
	for node, bytes := range w.Capacity {
		if w.Catalog.Sizes == nil {
			bytes -= bytes % w.Catalog.Size
		}
		room[node] = float64(bytes)
	}
	return room
}

// storable lists the objects that are asked for and fit some store, the densest first.
func storable(w *model.World, largest float64) []object {
	objects := make([]object, 0, len(w.Catalog.Origins))
	for id := range int32(len(w.Catalog.Origins)) {
		if o := (object{id, w.Popularity(id), float64(w.Catalog.SizeOf(id))}); o.popularity > 0 && o.size <= largest {
			objects = append(objects, o)
		}
	}
	slices.SortFunc(objects, func(a, b object) int { return cmp.Or(cmp.Compare(b.density(), a.density()), cmp.Compare(a.id, b.id)) })
	return objects
}

// fill pools all stores and packs them with the densest objects, the last one in part.
// With equal sizes that is the best placement itself.
func fill(objects []object, room []float64) (hitRatio float64) {
	var left float64
	for _, bytes := range room {
		left += bytes
	}
	for _, o := range objects {
		hitRatio += o.popularity * min(1, left/o.size)
		left -= o.size
		if left <= 0 {
			break
		}
	}
	return min(hitRatio, 1)
}

package papers

import (
	"context"
	"fmt"
	"slices"

	"decider/internal/model"
	"decider/internal/world/bound"
)

// proof shows that a claim cannot hold.
type proof struct {
	Evidence string `json:"evidence"`
	Assumes  string `json:"assumes"`
}

const (
	// everywhere is the baseline that caches at every node, with LRU.
	everywhere = "lce"
	// doubt is allowed to a claim, for the rounding of its value and the error of Che's approximation.
	doubt = 0.01
)

// disprove tries every argument on the claim, and returns nil if none contradicts it.
func (l *lab) disprove(ctx context.Context, c *claim) (*proof, error) {
	for _, argue := range []func(context.Context, *claim) (*proof, error){l.roomForAll, l.belowOneCache, l.aboveAnyPlacement, l.belowLeastCost} {
		if p, err := argue(ctx, c); p != nil || err != nil {
			return p, err
		}
	}
	return nil, nil
}

// roomForAll contradicts a lead over LCE where LCE never evicts. It then holds every copy
// that a scheme which caches only passing Data could hold.
func (l *lab) roomForAll(_ context.Context, c *claim) (*proof, error) {
	for _, pair := range c.comparisons {
		better, worse := pair.high, pair.low
		if better.metric == "hops" {
			better, worse = worse, better
		}
		if worse.strategy != everywhere || better.strategy == everywhere || pair.relation == equal ||
			(better.metric != "hit_ratio" && better.metric != "hops") {
			continue
		}
		var objects int
		spare, err := l.ofWorlds(reading{}, worse, func(w *model.World) (float64, error) {
			objects = w.Catalog.Objects()
			return float64(spareRoom(w)), nil
		})
		if err != nil {
			return nil, err
		}
		if s := l.results[l.templateOf(reading{}, better).id][0].Summary; slices.Min(spare) >= 0 && s.Pushes+s.Prefetches+s.Steered == 0 {
			return &proof{
				fmt.Sprintf("With %d objects every cache has room for all, so %s never evicts and holds every copy that %s could. The claim has %[3]s ahead there.",
					objects, everywhere, better.strategy),
				"Interests follow one route to each server, and only passing Data is cached.",
			}, nil
		}
	}
	return nil, nil
}

// spareRoom is what the smallest store has left when it holds the whole catalogue.
func spareRoom(w *model.World) int64 {
	room := slices.Max(w.Capacity)
	for _, bytes := range w.Capacity {
		if bytes > 0 {
			room = min(room, bytes)
		}
	}
	for o := range int32(w.Catalog.Objects()) {
		room -= w.Catalog.SizeOf(o)
	}
	return room
}

// belowOneCache contradicts a hit ratio of LCE, printed or implied by a quotient, that the
// user's own router would exceed by itself.
func (l *lab) belowOneCache(_ context.Context, c *claim) (*proof, error) {
	if len(c.measured) == 0 || c.Metric != "hit_ratio" || c.measured[len(c.measured)-1].strategy != everywhere {
		return nil, nil
	}
	most, says := c.Value, "The claim is %.3f for the whole network."
	if len(c.measured) == 2 {
		most, says = 1/c.Value, "The quotient needs "+everywhere+" at %.3f or less."
	}
	alone, err := l.ofWorlds(reading{}, c.measured[0], func(w *model.World) (float64, error) {
		b, err := bound.Of(w)
		return b.LoneLRU, err
	})
	if err != nil || slices.Min(alone) <= most+doubt {
		return nil, err
	}
	return &proof{
		fmt.Sprintf("One LRU cache at the user's router alone gives %.3f (Che). "+says, slices.Min(alone), most),
		"Requests are independent draws, and that cache is warm and serves only its own users.",
	}, nil
}

// aboveAnyPlacement contradicts a hit ratio that no placement of copies reaches, in the
// world of any seed.
func (l *lab) aboveAnyPlacement(_ context.Context, c *claim) (*proof, error) {
	if len(c.measured) != 1 || c.Metric != "hit_ratio" {
		return nil, nil
	}
	assumes := "Requests are independent draws."
	ceilings, err := l.ofWorlds(reading{}, c.measured[0], func(w *model.World) (float64, error) {
		if tiered(w) {
			assumes = "Requests are independent draws, and a device serves only the users of its own station."
		}
		return ceiling(w)
	})
	if err != nil || slices.Max(ceilings)+doubt >= c.Value {
		return nil, err
	}
	return &proof{fmt.Sprintf("No placement of copies gives more than %.3f, with any seed.", slices.Max(ceilings)), assumes}, nil
}

func tiered(w *model.World) bool { return w.Graph.Nodes[w.Consumers[0]].Tier == model.TierDevice }

// ceiling bounds the hit ratio of any placement. In a mobile CDN all users reach the stations
// and the core, and those of a station reach its devices. Pooling the first in the core and
// the second in the station puts all that a user can reach on its path.
func ceiling(w *model.World) (float64, error) {
	if !tiered(w) {
		b, err := bound.Of(w)
		return b.Anywhere, err
	}
	pooled, faces := *w, w.Graph.Faces()
	pooled.Capacity = make([]int64, len(w.Capacity))
	core := slices.IndexFunc(w.Graph.Nodes, func(n model.Node) bool { return n.Tier == model.TierCore })
	for id, node := range w.Graph.Nodes {
		if node.Tier == model.TierDevice {
			pooled.Capacity[w.Graph.Peer(faces[id][0])] += w.Capacity[id]
		} else {
			pooled.Capacity[core] += w.Capacity[id]
		}
	}
	b, err := bound.Of(&pooled)
	return b.OnPath, err
}

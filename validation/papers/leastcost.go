package papers

import (
	"context"
	"fmt"
	"math"

	"decider/internal/model"
	"decider/internal/model/route"
)

// belowLeastCost contradicts a quotient of transfer costs that unlimited stores would not
// reach, with any seed, nor with the paper's lenient settings.
func (l *lab) belowLeastCost(ctx context.Context, c *claim) (*proof, error) {
	if len(c.measured) != 2 || c.Metric != "transfer_cost" {
		return nil, nil
	}
	base, least := c.measured[1], math.Inf(1)
	for _, r := range []reading{{}, {Name: "lenient", Set: l.Lenient}} {
		if err := l.perform(ctx, r, []term{base}); err != nil {
			return nil, err
		}
		floors, err := l.ofWorlds(r, base, leastCost)
		if err != nil {
			return nil, err
		}
		for i, cost := range l.values(r, base) {
			least = min(least, floors[i]/cost)
		}
	}
	if least <= c.Value+doubt {
		return nil, nil
	}
	return &proof{
		fmt.Sprintf("If each object crossed each link at most once, and Interests were free, the cost would still be %.3f of %s's or more.",
			least, base.strategy),
		"Costs are counted on links, Data follows shortest paths, routers merge Interests, and the mix is ours; a stream has one subscriber, or all.",
	}, nil
}

// leastCost is the transfer cost with unlimited stores and no headers: each object crosses
// once each link between its producer and a consumer that asks for it.
func leastCost(w *model.World) (float64, error) {
	nodes := len(w.Graph.Nodes)
	routes, reached := route.New(w.Graph), make([]bool, w.Catalog.Objects()*nodes)
	newLinks := func(object, node int32) (links int64) {
		faces, has := routes.Toward(w.Catalog.OriginOf(object)).Face, reached[int(object)*nodes:]
		for ; faces[node] != route.None && !has[node]; links++ {
			has[node], node = true, w.Graph.Peer(faces[node])
		}
		return links
	}
	var bytes int64
	for _, s := range w.Catalog.Streams {
		for _, subscriber := range s.Subscribers {
			bytes += newLinks(s.First, subscriber) * s.Size * int64(s.Count)
		}
	}
	err := model.EachRequest(w.Requests, func(r model.Request) bool {
		for o := r.Object; o < r.Object+r.Chunks; o++ {
			bytes += newLinks(o, r.Node) * w.Catalog.SizeOf(o)
		}
		return true
	})
	return 8 * float64(bytes), err
}

// Package dcds registers the DCDS scheme.
package dcds

import (
	"time"

	"decider/decisions"
)

const dcdsPaper = "Ge, Guo, Liu, Lan. A diverse content delivery scheme based on traffic types in content centric networking. " +
	"Acta Electronica Sinica 44(5), 2016"

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "dcds",
		Summary:   "Push real-time streams, prefetch video and cache it near the edge, cache small objects near the source.",
		Citation:  dcdsPaper,
		Knowledge: decisions.OwnNode,
		New: func() decisions.Strategy {
			return &dcds{Hold: 200 * time.Millisecond, Subscription: 4 * time.Second, Prefetcher: "hit", UserLink: true}
		},
	})
}

type dcds struct {
	Hold         time.Duration `param:"hold" min:"1ms" help:"how long a prefetched chunk is held provisionally"`
	Subscription time.Duration `param:"subscription" min:"10ms" help:"lifetime of a persistent Interest"`
	Prefetcher   string        `param:"prefetcher" choices:"hit,access" help:"the node that prefetches after a cache hit: the one that hit, or the consumer's access router"`
	UserLink     bool          `param:"user_link" help:"count a link to the user in the path's length, where the consumer's node has a store"`

	net    *decisions.Network
	placed *decisions.Field[bool] // a node has cached this copy
}

func (s *dcds) Start(net *decisions.Network) error {
	// The paper counts a traffic type and a packet type, 8 bits each.
	s.net, s.placed = net, decisions.NewField[bool](net, 16, 16)
	return nil
}

func (s *dcds) StreamRequests() decisions.StreamRequests {
	return decisions.StreamRequests{Mode: decisions.Persistent, Lifetime: s.Subscription}
}

// sumOfSquares is S(n) = 1² + … + n².
func sumOfSquares(n int) float64 { return float64(n*(n+1)*(2*n+1)) / 6 }

// edgeProbability is for video, at hop h of l from the provider.
func edgeProbability(h, l int) float64 { return sumOfSquares(h) / sumOfSquares(l) }

// progressiveProbability is for small objects.
func progressiveProbability(h, l int) float64 { return 1 - float64(h*h)/sumOfSquares(l) }

// pathLength is l, which counts from the user's own host. A consumer's node that has a
// store stands for the access router.
func (s *dcds) pathLength(d *decisions.Data) int {
	l := max(d.Hops, d.PathHops)
	if s.UserLink && d.Consumer != nil && d.Consumer.Caches() {
		l++
	}
	return l
}

func (s *dcds) Admit(n *decisions.Node, d *decisions.Data) bool {
	if d.Fetched {
		d.HoldFor(s.Hold)
		return true
	}
	if d.Prefetch || d.Traffic == decisions.Live || d.Hops == 0 || s.placed.Get(d.Packet) {
		return false
	}
	probability := progressiveProbability
	if d.Traffic == decisions.Video {
		probability = edgeProbability
	}
	admit := n.Rand().Float64() < probability(d.Hops, s.pathLength(d))
	s.placed.Set(d.Packet, admit)
	return admit
}

func (s *dcds) AfterHit(_ *decisions.Node, i *decisions.Interest, act *decisions.Actions) {
	if !i.Prefetch && (s.Prefetcher == "hit" || i.CachesMissed == 0) {
		s.prefetch(i.Object, act)
	}
}

func (s *dcds) ActsOnDataAt(*decisions.Node) bool { return s.Prefetcher == "access" }

func (s *dcds) AfterData(n *decisions.Node, d *decisions.Data, act *decisions.Actions) {
	if n.Caches() && d.FromCache && !d.Prefetch && d.CachesPassed+1 == d.PathCaches {
		s.prefetch(d.Object, act)
	}
}

func (s *dcds) prefetch(after decisions.Object, act *decisions.Actions) {
	if next, ok := s.net.NextChunk(after); ok {
		act.Fetch(next)
	}
}

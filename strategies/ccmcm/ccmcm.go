// Package ccmcm is cooperative caching with content migration. The most central
// node of a path caches. When it fills, it moves objects to its neighbours and
// remembers where they went.
package ccmcm

import (
	"time"

	"decider/decisions"
	"decider/strategies/internal/tally"
)

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:    "ccmcm",
		Summary: "Cache at the most central node of the path, which migrates objects to its neighbours and indexes them.",
		Citation: "Luo, An, Wang, Liu. Cooperative caching mechanism with content migration in content-centric networking " +
			"(title translated). J. Electronics & Information Technology 37",
		Knowledge: decisions.Global,
		New: func() decisions.Strategy {
			return &scheme{Threshold: 0.9, Period: time.Second, IndexShare: 0.01, IndexEntry: 0.001, Order: "popularity", TakeBack: "threshold"}
		},
	})
}

type scheme struct {
	Threshold  float64       `param:"threshold" min:"0" max:"1" help:"occupancy of the content area at which migration starts"`
	Period     time.Duration `param:"period" min:"1ms" help:"sampling period of evictions and link stability"`
	IndexShare float64       `param:"index_share" min:"0" max:"0.5" help:"share of each store that is index"`
	IndexEntry float64       `param:"index_entry" min:"0.000001" help:"size of an index entry, as a share of the mean object size"`
	Order      string        `param:"order" choices:"popularity,lru" help:"which entry a store gives up first"`
	TakeBack   string        `param:"take_back" choices:"threshold,capacity" help:"up to what a centre has room to take an object back"`

	net    *decisions.Network
	header *decisions.Field[header]
	places *decisions.Table[int] // 1 + an object's place in a node's index
	stores []store
	links  map[[2]int]*linkHistory
	// storesChange is set in a user's own scenario, which may add or resize stores later.
	storesChange bool
	holders      tally.Holders
	// indexers holds the nodes whose index has each object, where popularity changes.
	indexers tally.Holders
	notified []notified

	migrations, duplicates, takenBack, indexHits *decisions.Counter
}

type header struct {
	// centrality is 1 + the highest ego betweenness met, or 0 on a pushed copy.
	centrality float64
	keeper     *decisions.Node // where an index entry has sent the Interest
	purpose    purpose
}

// purpose is what a push or a notice is for.
type purpose uint8

const (
	migrate       purpose = iota + 1 // a push: keep this for me
	handBack                         // a push: you have room for this again
	gone                             // I no longer keep this for you
	unflag                           // this is no longer in my index
	dropDuplicate                    // our area has this twice
)

func (s *scheme) Start(net *decisions.Network) error {
	s.net, s.header, s.places = net, decisions.NewField[header](net, 32, 33), decisions.NewTable[int](net)
	s.storesChange = !net.CatalogKnown()
	s.links = map[[2]int]*linkHistory{}
	s.migrations, s.duplicates = net.Counter("migrations"), net.Counter("duplicates_removed")
	s.takenBack, s.indexHits = net.Counter("taken_back"), net.Counter("index_hits")
	// A node watches the objects that it has indexed, and those that it keeps for a centre.
	net.SteerOnlyWatched()
	net.ActOnlyOnWatchedNotices()
	net.MakeRoomOnlyAbove(s.Threshold)
	s.stores = make([]store, len(net.Nodes()))
	for i, n := range net.Nodes() {
		area := int64(s.IndexShare * float64(n.Capacity()))
		n.Reserve(area)
		s.stores[i] = store{scheme: s, node: n, index: index{reserved: area}}
	}
	for _, n := range net.Nodes() {
		for _, neighbour := range n.Neighbours() {
			s.at(n).join(s.at(neighbour))
		}
	}
	return nil
}

func (s *scheme) at(n *decisions.Node) *store { return &s.stores[n.ID()] }

func (s *scheme) Replacement(n *decisions.Node) decisions.Policy { return s.at(n) }

// OnRequest keeps the stores and indexes in order as the object's popularity changes.
func (s *scheme) OnRequest(_ *decisions.Node, o decisions.Object) {
	if s.net.PopularityKnown() {
		return
	}
	for _, n := range s.holders.Of(o) {
		v := s.at(n)
		e, _ := n.Entry(o)
		v.order.Set(e.Slot, v.rank(o))
		v.halves.remove(e)
		v.halves.add(e, s.net.Weight(o))
	}
	for _, n := range s.indexers.Of(o) {
		s.at(n).index.order.Set(s.places.Get(n, o)-1, s.net.Weight(o))
	}
}

func (s *scheme) OnInterest(n *decisions.Node, i *decisions.Interest) {
	h := s.header.Get(i.Packet)
	if i.Hit && h.keeper == n {
		s.indexHits.Add(1)
	}
	if n.Caches() && !i.Hit {
		s.header.Set(i.Packet, header{centrality: max(h.centrality, 1+n.EgoBetweenness())})
	}
}

func (s *scheme) SteersAt(n *decisions.Node) bool { return s.storesChange || s.at(n).indexLimit() > 0 }

func (s *scheme) Steer(n *decisions.Node, i *decisions.Interest) *decisions.Node {
	keeper := s.at(n).keeperOf(i.Object)
	if keeper == nil || keeper == i.From || !n.LinkUp(keeper) || (keeper.Has(i.Object) && !keeper.Fresh(i.Object)) {
		return nil
	}
	s.header.Set(i.Packet, header{centrality: s.header.Get(i.Packet).centrality, keeper: keeper})
	return keeper
}

func (s *scheme) OnFallback(n *decisions.Node, o decisions.Object) { s.at(n).unindex(o) }

func (s *scheme) Admit(n *decisions.Node, d *decisions.Data) bool {
	h := s.header.Get(d.Packet)
	switch {
	case !d.Pushed:
		if h.centrality != 1+n.EgoBetweenness() {
			return false
		}
		// What a neighbour keeps for the centre is in its caching area already.
		keeper := s.at(n).keeperOf(d.Object)
		return keeper == nil || keeper != d.Source
	case h.purpose == handBack:
		return s.at(n).wants(d.Object, d.Room)
	}
	return true
}

func (s *scheme) MakeRoom(n *decisions.Node, d *decisions.Data, act *decisions.Actions) {
	if !d.Pushed {
		s.at(n).migrate(d.Room, act)
	} else if s.header.Get(d.Packet).purpose == handBack {
		s.at(n).displace(d, act)
	}
}

func (s *scheme) AfterPush(n *decisions.Node, d *decisions.Data, act *decisions.Actions) {
	e, stored := n.Entry(d.Object)
	if s.header.Get(d.Packet).purpose == handBack {
		s.at(n).unindex(d.Object)
		if stored {
			s.takenBack.Add(1)
		}
	} else if stored {
		s.at(n).centres[e.Slot] = d.From
		act.Watch(d.Object)
	}
}

func (s *scheme) AfterEvict(n *decisions.Node, e decisions.Entry, act *decisions.Actions) {
	s.at(n).countReplaced(e)
	s.at(n).handBack(e, act)
}

func (s *scheme) BeforeLeave(n *decisions.Node, act *decisions.Actions) {
	for e := range n.Entries() {
		if s.at(n).handBack(e, act) {
			n.Drop(e.Object)
		}
	}
}

func (s *scheme) OnNotice(n *decisions.Node, notice *decisions.Notice, act *decisions.Actions) {
	v, o := s.at(n), notice.Object
	e, stored := n.Entry(o)
	switch p := s.header.Get(notice.Packet).purpose; {
	case p == gone && v.keeperOf(o) == notice.From:
		v.unindex(o)
	case p == unflag && stored && v.centres[e.Slot] == notice.From:
		v.stopKeeping(e)
	case p == dropDuplicate && stored:
		v.dropDuplicate(e, act)
	}
}

func (s *scheme) notify(act *decisions.Actions, to *decisions.Node, o decisions.Object, p purpose) {
	s.countNotice(to)
	s.header.Set(act.Notify(to, o), header{purpose: p})
}

func (s *scheme) push(act *decisions.Actions, to *decisions.Node, o decisions.Object, p purpose) {
	s.header.Set(act.Push(to, o), header{purpose: p})
}

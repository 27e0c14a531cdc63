package ucc

import (
	"encoding/binary"

	"github.com/bits-and-blooms/bloom/v3"

	"decider/decisions"
	"decider/strategies/replacement"
)

func init() {
	for _, spec := range []decisions.Spec{
		{
			Name:    "clru",
			Summary: "In a mobile CDN, cache what no neighbour of the same tier, and no station above a device, has.",
			New:     func() decisions.Strategy { return &clru{} },
		},
		{
			Name:    "bloom",
			Summary: "As clru, but stations and the core admit an object only on its second request.",
			New:     func() decisions.Strategy { return &secondRequest{Objects: 100_000} },
		},
		{
			Name:    "clru-m",
			Summary: "As clru, with LRU(m) stores.",
			New:     func() decisions.Strategy { return &clruM{Lists: 3, EntryShare: 0.6} },
		},
	} {
		spec.Citation, spec.Knowledge, spec.Tiered = "As compared in "+paper, decisions.Global, true
		decisions.RegisterBuiltIn(spec)
	}
}

type clru struct{ controller }

func (s *clru) Admit(n *decisions.Node, d *decisions.Data) bool {
	if !s.decides(n, d) {
		return false
	}
	m := s.of(n)
	other, peer := s.elsewhere(m.station, d.Object)
	switch m.tier {
	case stationTier:
		return other == nil
	case deviceTier:
		// What counts is whether the station had it when asked, not whether it has
		// just admitted this very Data.
		return d.Source != s.stations[m.station].node && peer == nil
	}
	return true
}

type clruM struct {
	clru
	Lists      int     `param:"lists" min:"1" max:"64" help:"number of lists"`
	EntryShare float64 `param:"entry_share" min:"0" max:"1" help:"share of the store that the entry list has"`
}

func (s *clruM) Replacement(n *decisions.Node) decisions.Policy {
	return replacement.NewLRUM(n, s.Lists, s.EntryShare)
}

// falsePositives is the Bloom filter's rate when it is full.
const falsePositives = 0.01

type secondRequest struct {
	clru
	Objects int `param:"objects" min:"1" max:"100000000" help:"objects that a filter remembers before it is cleared"`

	filters []filter                  // by node
	seen    *decisions.Field[[2]bool] // by the station, and by the core
}

type filter struct {
	*bloom.BloomFilter
	added int
}

func (s *secondRequest) Start(net *decisions.Network) error {
	s.filters, s.seen = make([]filter, len(net.Nodes())), decisions.NewField[[2]bool](net, 0, 0)
	return s.clru.Start(net)
}

func (s *secondRequest) OnInterest(n *decisions.Node, i *decisions.Interest) {
	s.clru.OnInterest(n, i)
	if tier := s.of(n).tier; tier >= stationTier {
		seen := s.seen.Get(i.Packet)
		if again := s.remember(n, i.Object); !i.Hit {
			seen[tier-stationTier] = again
		}
		s.seen.Set(i.Packet, seen)
	}
}

// remember reports whether the node had been asked for the object before.
func (s *secondRequest) remember(n *decisions.Node, o decisions.Object) bool {
	f := &s.filters[n.ID()]
	if f.BloomFilter == nil || f.added >= s.Objects {
		*f = filter{BloomFilter: bloom.NewWithEstimates(uint(s.Objects), falsePositives)}
	}
	var key [4]byte
	binary.BigEndian.PutUint32(key[:], uint32(o))
	if f.TestOrAdd(key[:]) {
		return true
	}
	f.added++
	return false
}

func (s *secondRequest) Admit(n *decisions.Node, d *decisions.Data) bool {
	tier := s.of(n).tier
	return (tier < stationTier || s.seen.Get(d.Packet)[tier-stationTier]) && s.clru.Admit(n, d)
}

package decisions

import (
	"slices"
	"time"

	"decider/internal/model/route"
)

// These are the events of [engine.Forwarding] that call no hook, and what they make known.

// Queued reports how many packets wait to be sent by a face.
func (f *forwarding) Queued(face int32, packets int) {
	for int(face) >= len(f.queues) {
		f.queues = append(f.queues, 0)
	}
	f.queues[face] = packets
}

func (f *forwarding) queueOf(face int32) int {
	switch {
	case f.run.Links.Heard(face):
		return -1
	case int(face) < len(f.queues):
		return f.queues[face]
	}
	return 0
}

// NextHop reports one next hop of a scenario's FIB, in the FIB's order.
func (f *forwarding) NextHop(face int32, cost float64) {
	if !f.run.Links.Silent(face) {
		f.hops = append(f.hops, route.Hop{Face: face, Cost: cost})
	}
}

// nextHops leaves out a world's neighbours whose own route leads back through the node.
func (f *forwarding) nextHops(node, object int32) []route.Hop {
	if f.scenario != nil {
		return f.hops
	}
	origin := f.run.World.Catalog.OriginOf(object)
	tree := f.run.Routes.ToProducers(origin)
	f.hops = slices.DeleteFunc(f.run.Routes.NextHops(node, origin, f.hops[:0]), func(hop route.Hop) bool {
		at := f.run.Links.Peer(hop.Face)
		for tree.Hops[at] > tree.Hops[node] && tree.Face[at] != route.None {
			at = f.run.Links.Peer(tree.Face[at])
		}
		return at == node
	})
	return f.hops
}

// Sent reports that an Interest has left by a face.
func (f *forwarding) Sent(now time.Duration, node, face, object int32, lifetime time.Duration) {
	f.run.Now = now
	f.upstream.Sent(node, face, object, lifetime)
}

// Satisfied reports that Data has come by a face for a pending entry.
func (f *forwarding) Satisfied(now time.Duration, node, face, object int32) {
	f.run.Now = now
	f.roundTrip = max(f.roundTrip, f.upstream.End(node, face, object))
	f.Closed(now, node, object)
}

// takeRoundTrip returns that of the Data which Satisfied has announced.
func (f *forwarding) takeRoundTrip() time.Duration {
	taken := f.roundTrip
	f.roundTrip = 0
	return taken
}

// Closed reports that an entry has ended before its time.
func (f *forwarding) Closed(now time.Duration, node, object int32) {
	if f.occupancy != nil {
		f.run.Now = now
		f.occupancy.End(node, object)
	}
}

// released forgets a steered Interest that has come back.
func (f *forwarding) released(node, face, object int32) {
	if e := f.upstream.Find(node, object); e != nil {
		f.upstream.Forget(e, face)
	}
}

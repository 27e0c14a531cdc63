package restless

import (
	"time"

	"decider/decisions"
)

// stir lets a reading change the node's later draws, so that a wrong one shows in the digest.
func stir(n *decisions.Node, reading int) {
	for range uint(reading) % 3 {
		n.Rand().Uint64()
	}
}

func (s *restless) ForwardsAt(n *decisions.Node) bool { return n.ID()%4 != 3 }

func (s *restless) Serve(n *decisions.Node, _ *decisions.Interest) bool { return !oneIn(n, 5) }

func (s *restless) OnData(n *decisions.Node, d *decisions.Data) { stir(n, int(d.RoundTrip)) }

func (s *restless) Forward(n *decisions.Node, i *decisions.Interest, f *decisions.Forwarding) {
	var hops []*decisions.Node
	for _, hop := range f.NextHops() {
		stir(n, int(hop.Cost))
		stir(n, f.Queue(hop.Node))
		stir(n, f.Pending(hop.Node))
		if !f.Tried(hop.Node) {
			hops = append(hops, hop.Node)
		}
	}
	stir(n, int(f.Waited())+i.Hops)
	hold := time.Duration(1+n.Rand().IntN(40_000)) * time.Microsecond
	hop, neighbour := anyOf(n, hops), anyOf(n, n.Neighbours())
	switch choice := n.Rand().IntN(32); {
	case choice == 0:
		f.Drop()
	case choice < 3:
		f.Nack()
	case choice < 6:
		f.Hold(hold)
	case choice < 8 && neighbour != nil:
		f.SendTo(neighbour)
	case choice < 11:
		f.SendTo(hops...)
	case choice < 13 && hop != nil:
		f.SendTo(hop)
		f.Hold(hold)
	case choice < 18 && hop != nil:
		f.SendTo(hop)
	}
}

func (s *restless) OnNack(n *decisions.Node, i *decisions.Interest, nack decisions.Nack, f *decisions.Forwarding) {
	stir(n, int(nack.Reason)+nack.From.ID())
	s.Forward(n, i, f)
}

func (s *restless) OnTimeout(n, neighbour *decisions.Node, o decisions.Object, act *decisions.Actions) {
	if oneIn(n, 3) && n.LinkUp(neighbour) {
		act.Notify(neighbour, o)
	}
}

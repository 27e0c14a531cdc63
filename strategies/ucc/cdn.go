// Package ucc is utility-based cooperative caching in a mobile CDN, and the three
// baselines that share its controller.
package ucc

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"decider/decisions"
	"decider/strategies/internal/tally"
)

const paper = "Ge, Xu, Chen, Li, Yao, Shen. A hierarchical cooperative caching mechanism for mobile CDNs (title translated). " +
	"Chinese J. Computers, 2018"

const (
	messageBytes = 40
	// lookupMessages are the request to the controller, its redirect, and the request
	// to the source.
	lookupMessages = 3
)

// controller knows the tiers and every store's contents, and picks the source of
// each request.
type controller struct {
	net      *decisions.Network
	holders  tally.Holders
	core     *decisions.Node
	origin   *decisions.Node
	stations []station
	members  []member // by node
}

// member is what the controller knows of any node.
type member struct {
	tier    tier
	station int     // a station's own index, or that of a device's station
	access  float64 // c, for a device
	// attached is false for a device that no station has heard yet.
	attached bool
}

type tier uint8

const (
	otherTier tier = iota
	deviceTier
	stationTier
	coreTier
)

// station holds the costs of reaching each source from one base station.
type station struct {
	node     *decisions.Node
	devices  []*decisions.Node
	others   []float64 // c2; infinite where no link is known
	core     float64   // c1
	internet float64   // c0
}

func (c *controller) Start(net *decisions.Network) error {
	c.net, c.members = net, make([]member, len(net.Nodes()))
	for _, n := range net.Nodes() {
		switch n.Tier() {
		case decisions.OriginTier:
			c.origin = n
		case decisions.DeviceTier:
			c.members[n.ID()].tier = deviceTier
		case decisions.CoreTier:
			c.core, c.members[n.ID()].tier = n, coreTier
		case decisions.StationTier:
			c.members[n.ID()] = member{tier: stationTier, station: len(c.stations)}
			c.stations = append(c.stations, station{node: n})
		}
	}
	if c.origin == nil || c.core == nil || len(c.stations) == 0 {
		return errors.New("it needs devices, base stations, a core and an origin: use the mobile-cdn topology generator, or declare your scenario's tiers")
	}
	for i := range c.stations {
		c.survey(i)
	}
	for _, n := range net.Nodes() {
		if (n.IsConsumer() && c.of(n).tier != deviceTier) || (n.IsProducer() && n != c.origin) {
			return fmt.Errorf("only devices may consume and only the origin produce, not %q", n.Name())
		}
	}
	return nil
}

func (c *controller) survey(index int) {
	s := &c.stations[index]
	s.core = routeCost(s.node, c.core)
	s.internet = s.core + routeCost(c.core, c.origin)
	s.others = slices.Repeat([]float64{math.Inf(1)}, len(c.stations))
	for _, n := range s.node.Neighbours() {
		c.meet(index, n)
	}
}

// routeCost is the cost of the link between two nodes, or else of the route. Nodes that
// no route joins yet are taken to share a medium, which costs 1.
func routeCost(from, to *decisions.Node) (cost float64) {
	for !slices.Contains(from.Neighbours(), to) {
		next := from.Network().NextHop(from, to)
		if next == nil {
			return cost + 1
		}
		cost, from = cost+from.LinkCost(next), next
	}
	return cost + from.LinkCost(to)
}

// meet notes a station's neighbour. A device belongs to the station that met it last.
func (c *controller) meet(index int, neighbour *decisions.Node) {
	s := &c.stations[index]
	switch m := c.of(neighbour); {
	case m.tier == stationTier:
		s.others[m.station] = s.node.LinkCost(neighbour)
	case m.tier == deviceTier && (!m.attached || m.station != index):
		former := &c.stations[m.station]
		former.devices = slices.DeleteFunc(former.devices, func(n *decisions.Node) bool { return n == neighbour })
		*m = member{deviceTier, index, s.node.LinkCost(neighbour), true}
		s.devices = append(s.devices, neighbour)
	}
}

// OnLink follows devices from station to station.
func (c *controller) OnLink(n, neighbour *decisions.Node, up bool, _ *decisions.Actions) {
	if c.of(n).tier == stationTier && up {
		c.meet(c.of(n).station, neighbour)
	} else if c.of(neighbour).tier == deviceTier && !c.present(neighbour) {
		if i := slices.IndexFunc(c.stations, func(s station) bool { return s.node.LinkUp(neighbour) }); i >= 0 {
			c.meet(i, neighbour)
		}
	}
}

func (c *controller) of(n *decisions.Node) *member { return &c.members[n.ID()] }

// present reports whether a device is attached to its station.
func (c *controller) present(device *decisions.Node) bool {
	m := c.of(device)
	return m.attached && c.stations[m.station].node.LinkUp(device)
}

// elsewhere returns the cheapest other station that has a fresh copy, and a present
// device of this station that has one. Either may be nil.
func (c *controller) elsewhere(index int, o decisions.Object) (other, peer *decisions.Node) {
	s := &c.stations[index]
	for _, holder := range c.holders.Of(o) {
		switch m := c.of(holder); {
		case !holder.Fresh(o):
		case m.tier == stationTier && m.station != index && s.node.LinkUp(holder):
			if other == nil || s.others[m.station] < s.others[c.of(other).station] {
				other = holder
			}
		case m.tier == deviceTier && m.station == index && peer == nil && c.present(holder):
			peer = holder
		}
	}
	return other, peer
}

func (c *controller) SteersAt(n *decisions.Node) bool { return c.of(n).tier == stationTier }

// Steer picks the source once the device and its station have missed. The core and
// the Internet lie on the ordinary path.
func (c *controller) Steer(n *decisions.Node, i *decisions.Interest) *decisions.Node {
	if i.From != i.Consumer {
		return nil
	}
	other, peer := c.elsewhere(c.of(n).station, i.Object)
	if other != nil {
		return other
	}
	return peer
}

func (c *controller) OnInterest(_ *decisions.Node, i *decisions.Interest) {
	if i.Hops == 0 && !i.Hit {
		c.net.Signal(lookupMessages * messageBytes)
	}
}

func (c *controller) OnStore(n *decisions.Node, e decisions.Entry) {
	c.holders.OnStore(n, e)
	if c.of(n).tier != deviceTier {
		c.net.Signal(messageBytes)
	}
}

func (c *controller) OnRemove(n *decisions.Node, e decisions.Entry) { c.holders.OnRemove(n, e) }

// decides reports whether the node has a say on this Data. What one device serves
// to another only passes through their station.
func (c *controller) decides(n *decisions.Node, d *decisions.Data) bool {
	tier := c.of(n).tier
	return tier == deviceTier || (tier != otherTier && c.of(d.Source).tier != deviceTier)
}

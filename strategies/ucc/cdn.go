// Package ucc is utility-based cooperative caching in a mobile CDN, and the three
// baselines that share its controller.
package ucc

import (
	"errors"
	"fmt"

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
	stations []station
	members  []member // by node
}

// member is what the controller knows of any node.
type member struct {
	tier    tier
	station int     // a station's own index, or that of a device's station
	access  float64 // c, for a device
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
	others   []float64 // c2
	core     float64   // c1
	internet float64   // c0
}

func (c *controller) Start(net *decisions.Network) error {
	c.net, c.members = net, make([]member, len(net.Nodes()))
	var origin *decisions.Node
	for _, n := range net.Nodes() {
		switch n.Tier() {
		case decisions.OriginTier:
			origin = n
		case decisions.CoreTier:
			c.core, c.members[n.ID()].tier = n, coreTier
		case decisions.StationTier:
			c.members[n.ID()] = member{tier: stationTier, station: len(c.stations)}
			c.stations = append(c.stations, station{node: n})
		}
	}
	if origin == nil || c.core == nil || len(c.stations) == 0 {
		return errors.New("it needs devices, base stations and a core, which only the mobile-cdn topology generator gives")
	}
	for i := range c.stations {
		c.survey(i, origin)
	}
	for _, n := range net.Nodes() {
		if (n.IsConsumer() && c.of(n).tier != deviceTier) || (n.IsProducer() && n != origin) {
			return fmt.Errorf("only devices may consume and only the origin produce, not %q", n.Name())
		}
	}
	return nil
}

func (c *controller) survey(index int, origin *decisions.Node) {
	s := &c.stations[index]
	s.core = s.node.LinkCost(c.core)
	s.internet = s.core + c.core.LinkCost(origin)
	s.others = make([]float64, len(c.stations))
	for _, n := range s.node.Neighbours() {
		switch n.Tier() {
		case decisions.StationTier:
			s.others[c.of(n).station] = s.node.LinkCost(n)
		case decisions.DeviceTier:
			c.members[n.ID()] = member{deviceTier, index, s.node.LinkCost(n)}
			s.devices = append(s.devices, n)
		}
	}
}

func (c *controller) of(n *decisions.Node) *member { return &c.members[n.ID()] }

// present reports whether a device is attached to its station.
func (c *controller) present(device *decisions.Node) bool {
	return device.LinkUp(c.stations[c.of(device).station].node)
}

// elsewhere returns the cheapest other station that has the object, and a present
// device of this station that has it. Either may be nil.
func (c *controller) elsewhere(index int, o decisions.Object) (other, peer *decisions.Node) {
	s := &c.stations[index]
	for _, holder := range c.holders.Of(o) {
		switch m := c.of(holder); {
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
	if c.holders.OnStore(n, e); c.of(n).tier != deviceTier {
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

package bridge

import (
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"decider/internal/engine"
	"decider/internal/fault"
	"decider/internal/model"
)

// Hello is a client's first message.
type Hello struct {
	Client string `msgpack:"client"`
	// Network is what a user's own scenario has built. Ours sends none.
	Network *network `msgpack:"network"`
	// Strategy and Set are DECIDER_STRATEGY and DECIDER_SET in a scenario's environment.
	Strategy string `msgpack:"strategy"`
	Set      string `msgpack:"set"`
	// Polls says that the client polls for an answer only while the server tells it to.
	Polls bool `msgpack:"polls"`
	// Watches says that the client can wait at the misses of watched objects alone.
	Watches bool `msgpack:"watches"`
	// Spares says that the client heeds an answer's spare room.
	Spares bool `msgpack:"spares"`
	// Forwards says that the client heeds the welcome's `follows`.
	Forwards bool `msgpack:"forwards"`
	// Contacts says that the client carries out the contact action and a route without a face,
	// and heeds the welcome's replicas and missing names.
	Contacts bool `msgpack:"contacts"`
}

// canRun refuses a client that would go on without some part of the run, and say nothing.
func (h Hello) canRun(core engine.Core) error {
	world, lacked := core.World(), ""
	switch {
	case core.Forwarding() != nil && !h.Forwards:
		lacked = "takes part in forwarding"
	case world.Graph.Changing() && !h.Contacts:
		lacked = "has topology.contacts or topology.motion"
	case (world.Catalog.Replicas != nil || world.Catalog.Missing.Count > 0) && !h.Contacts:
		lacked = "has replicas or missing names"
	default:
		return nil
	}
	return fault.Inputf("the run %s, which this client cannot follow; compile it again with this decider", lacked)
}

type network struct {
	Nodes    bounded[node] `msgpack:"nodes"`
	Links    bounded[link] `msgpack:"links"`
	Payload  int64         `msgpack:"payload"`
	Lifetime int64         `msgpack:"lifetime"`
	// Observes says that the client reports the events of kinds 20 and up.
	Observes bool `msgpack:"observes"`
	// Run is ns-3's run number. It is nil if the client does not say.
	Run *uint64 `msgpack:"run"`
}

type node struct {
	Name     string           `msgpack:"name"`
	Store    int64            `msgpack:"store"`
	Producer bool             `msgpack:"producer"`
	Consumer bool             `msgpack:"consumer"`
	Position bounded[float64] `msgpack:"position"`
	Policy   string           `msgpack:"policy"`
}

type link struct {
	A         int64    `msgpack:"a"`
	B         int64    `msgpack:"b"`
	Rate      int64    `msgpack:"rate"`
	Delay     int64    `msgpack:"delay"`
	Queue     int64    `msgpack:"queue"`
	LossBelow uint64   `msgpack:"loss_below,omitempty"`
	LossKeys  []uint64 `msgpack:"loss_keys,omitempty"`
}

// Limits on a user's own scenario, far beyond what ndnSIM can run.
const (
	maxElements = 100_000
	maxStore    = 1 << 30
	maxPayload  = 1 << 20
	maxWait     = int64(1000 * time.Hour)
)

// World describes a user's own scenario to the core. NFD's stores count
// packets, so all objects get one size: the payload's.
func (h Hello) World(seed uint64) (*model.World, error) {
	n := h.Network
	switch {
	case n == nil:
		return nil, errors.New("the client described no network; scenarios call decider::Install() to do that")
	case len(n.Nodes) == 0:
		return nil, errors.New("the scenario has no nodes")
	case n.Payload < 1 || n.Payload > maxPayload || n.Lifetime < 1 || n.Lifetime > maxWait:
		return nil, fmt.Errorf("the scenario's payload of %d bytes or lifetime of %d ns is out of range", n.Payload, n.Lifetime)
	}
	world := &model.World{
		Seed: seed, Graph: &model.Graph{}, Catalog: model.Catalog{Size: n.Payload},
		Payload: int(n.Payload), Lifetime: time.Duration(n.Lifetime),
		Requests: func() (model.RequestSource, error) { return noRequests{}, nil },
	}
	for i, described := range n.Nodes {
		if described.Store < 0 || described.Store > maxStore {
			return nil, fmt.Errorf("node %d has a store of %d packets", i, described.Store)
		}
		world.Graph.Nodes = append(world.Graph.Nodes, described.model())
		world.Capacity = append(world.Capacity, described.Store*n.Payload)
		if described.Producer {
			world.Producers = append(world.Producers, int32(i))
		}
		if described.Consumer {
			world.Consumers = append(world.Consumers, int32(i))
		}
	}
	for i, l := range n.Links {
		if min(l.A, l.B) < 0 || max(l.A, l.B) >= int64(len(n.Nodes)) {
			return nil, fmt.Errorf("link %d joins an unknown node: %d and %d", i, l.A, l.B)
		}
		if l.Rate < 1 || l.Delay < 0 || l.Delay > maxWait || l.Queue < 0 || l.Queue > math.MaxUint32 {
			return nil, fmt.Errorf("link %d has a rate, delay or queue that is out of range", i)
		}
		world.Graph.Links = append(world.Graph.Links, model.Link{
			A: int32(l.A), B: int32(l.B), Rate: l.Rate, Delay: time.Duration(l.Delay), Queue: int(l.Queue), Weight: 1, Cost: 1,
		})
	}
	return world, nil
}

func (n node) model() model.Node {
	described := model.Node{Name: n.Name}
	// The comparison also rules out NaN, which no results file can hold.
	if p := n.Position; len(p) == 2 && math.Abs(p[0])+math.Abs(p[1]) < math.MaxFloat32 {
		described.X, described.Y, described.Placed = p[0], p[1], true
	}
	return described
}

type noRequests struct{}

func (noRequests) Read([]model.Request) (int, error) { return 0, io.EOF }
func (noRequests) Close() error                      { return nil }

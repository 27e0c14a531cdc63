package replay

import (
	"cmp"
	"math"
	"slices"
	"time"

	"decider/internal/model"
	"decider/internal/output/decisionlog"
	"decider/internal/output/figure"
)

type node struct {
	Name string `json:"name"`
	Role string `json:"role"`
	// Capacity is -1 where the log does not give it.
	Capacity int64 `json:"capacity"`
	// Moves has at least one entry, and each holds until the next.
	Moves []move `json:"moves"`
	// Store is what it holds at the film's start.
	Store []int32 `json:"store,omitempty"`
	// Away lists the times, from and to, at which it is not drawn.
	Away [][2]float64 `json:"away,omitempty"`
}

// move is a time, a position and a velocity.
type move [5]float64

func (m move) at(time float64) (x, y float64) {
	passed := max(0, time-m[0])
	return m[1] + m[3]*passed, m[2] + m[4]*passed
}

type link struct {
	A int32 `json:"a"`
	B int32 `json:"b"`
	// Up is its state at the film's start.
	Up bool `json:"up"`
	// Wired tells a link of the topology from two nodes that hear each other.
	Wired bool `json:"wired"`
}

type change struct {
	Time float64 `json:"time"`
	Link int     `json:"link"`
	Up   bool    `json:"up"`
}

// network collects the nodes' moves and the links' changes.
type network struct {
	nodes   []node
	links   []link
	places  map[[2]int32]int
	changes []change
	events  int
}

func newNetwork(names []string) *network {
	n := &network{places: map[[2]int32]int{}}
	for _, name := range names {
		n.nodes = append(n.nodes, node{Name: name, Role: "router", Capacity: -1})
	}
	return n
}

// between returns a link's place. One that is new starts as up says.
func (n *network) between(a, b int32, up bool) int {
	ends := [2]int32{min(a, b), max(a, b)}
	if _, ok := n.places[ends]; !ok {
		n.places[ends], n.links = len(n.links), append(n.links, link{A: ends[0], B: ends[1], Up: up})
	}
	return n.places[ends]
}

func (n *network) link(when part, at time.Duration, a, b int32, up bool) {
	switch i := n.between(a, b, !up); when {
	case before:
		n.links[i].Up = up
	case within:
		n.changes, n.events = append(n.changes, change{at.Seconds(), i, up}), n.events+1
	}
}

func (n *network) move(when part, id int32, m move) {
	switch moves := &n.nodes[id].Moves; {
	case when == within:
		*moves, n.events = append(*moves, m), n.events+1
	case when == before || *moves == nil:
		*moves = append((*moves)[:0], m)
	}
}

// infer finds the links of a log that does not list them.
func (n *network) infer(s *decisionlog.Step) {
	// A controller may act at another node than the one that the packet came to.
	if s.FromID >= 0 && s.FromID != s.NodeID && slices.Contains([]string{"miss", "join", "hit", "refuse"}, s.Kind) {
		n.links[n.between(s.NodeID, s.FromID, true)].Wired = true
	}
}

// describe gives the film its nodes and links. The log's network may be nil.
func (n *network) describe(f *film, logged *decisionlog.Network) {
	moving := slices.ContainsFunc(n.nodes, func(v node) bool { return v.Moves != nil })
	if logged != nil {
		for _, l := range logged.Links {
			i := n.between(l[0], l[1], true)
			n.links[i].Wired = true
		}
		for _, id := range logged.Consumers {
			n.nodes[id].Role = "consumer"
		}
		for _, id := range logged.Producers {
			n.nodes[id].Role = "producer"
		}
		for _, away := range logged.Away {
			v, from, to := &n.nodes[away[0]], time.Duration(away[1]), cmp.Or(time.Duration(away[2]), model.Never)
			v.Away = append(v.Away, [2]float64{from.Seconds(), to.Seconds()})
		}
		for i, at := range logged.Positions {
			n.nodes[i].Capacity = logged.Capacities[i]
			if at != nil && n.nodes[i].Moves == nil {
				n.nodes[i].Moves = []move{{0, at[0], at[1]}}
			}
		}
	}
	f.Nodes, f.Links, f.Changes = n.nodes, n.links, n.changes
	f.frame()
	unplaced := func(v node) bool { return v.Moves == nil }
	if spread := f.Area[0] < f.Area[2] || f.Area[1] < f.Area[3]; !spread || (!moving && slices.ContainsFunc(f.Nodes, unplaced)) {
		f.layOut()
	} else if slices.ContainsFunc(f.Nodes, unplaced) {
		f.lineUp()
	}
	f.frame()
}

// frame finds the area that the nodes stay in.
func (f *film) frame() {
	f.Area = [4]float64{math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)}
	for _, v := range f.Nodes {
		for i, m := range v.Moves {
			until := f.End
			if i+1 < len(v.Moves) {
				until = v.Moves[i+1][0]
			}
			for _, time := range []float64{f.Start, until} {
				x, y := m.at(time)
				f.Area = [4]float64{min(f.Area[0], x), min(f.Area[1], y), max(f.Area[2], x), max(f.Area[3], y)}
			}
		}
	}
}

func (f *film) layOut() {
	var links []figure.Link
	for _, l := range f.Links {
		links = append(links, figure.Link{A: int(l.A), B: int(l.B)})
	}
	for i, at := range figure.Layout(len(f.Nodes), links) {
		f.Nodes[i].Moves = []move{{0, at[0], at[1]}}
	}
}

// lineUp puts the nodes that have no place, such as a vehicular network's servers,
// in a row above the others.
func (f *film) lineUp() {
	var unplaced []*node
	for i := range f.Nodes {
		if f.Nodes[i].Moves == nil {
			unplaced = append(unplaced, &f.Nodes[i])
		}
	}
	size := max(f.Area[2]-f.Area[0], f.Area[3]-f.Area[1])
	for i, v := range unplaced {
		along := (float64(i)+0.5)/float64(len(unplaced)) - 0.5
		v.Moves = []move{{0, (f.Area[0]+f.Area[2])/2 + along*size, f.Area[3] + size/8}}
	}
}

// Package replay turns a decision log into one page that plays it back.
package replay

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"decider/internal/fault"
	"decider/internal/model"
	"decider/internal/output/decisionlog"
)

const (
	// MaxEvents is how many decisions a page holds, and how many moves and link changes.
	MaxEvents = 250_000
	maxNodes  = 20_000
)

// Options pick a part of a log.
type Options struct {
	// To is 0 for the run's end.
	From, To time.Duration
	// Objects is empty for all.
	Objects []string
}

// migrate is a push whose sender gives its copy up at that instant.
const migrate = "migrate"

// film is what the page's script gets. Times are in seconds.
type film struct {
	Start   float64  `json:"start"`
	End     float64  `json:"end"`
	Nodes   []node   `json:"nodes"`
	Objects []string `json:"objects"`
	// Words holds the kinds of decision and of event.
	Words     []string   `json:"words"`
	Decisions decisions  `json:"decisions"`
	Links     []link     `json:"links"`
	Changes   []change   `json:"changes"`
	Area      [4]float64 `json:"area"` // left, bottom, right and top

	header decisionlog.Header
	notes  []string
}

// decisions has a column for each field, which is a third of the size of a list of objects.
type decisions struct {
	Time   []float64 `json:"time"`
	Node   []int32   `json:"node"`
	Peer   []int32   `json:"peer"`
	From   []int32   `json:"from"`
	Kind   []int32   `json:"kind"`
	Event  []int32   `json:"event"`
	Object []int32   `json:"object"`
}

// numbering gives texts the numbers 0, 1 and so on.
type numbering struct {
	texts   []string
	numbers map[string]int32
}

func (n *numbering) of(text string) int32 {
	number, ok := n.numbers[text]
	if !ok {
		if n.numbers == nil {
			n.numbers = map[string]int32{}
		}
		number, n.numbers[text], n.texts = int32(len(n.texts)), int32(len(n.texts)), append(n.texts, text)
	}
	return number
}

// camera reads a log once. What comes before the chosen part becomes the state at
// its start, and what comes after it is only counted.
type camera struct {
	Options
	film
	network        *network
	objects, words numbering
	// stores holds each node's objects at From.
	stores []map[string]bool
	// wanted holds the chosen objects, and whether the log has them.
	wanted      map[string]bool
	room, total int
	last        time.Duration
	// full says that the page has no room for what happens from fullAt on.
	full   bool
	fullAt time.Duration
}

func shoot(path string, o Options, room int) (*film, error) {
	log, err := decisionlog.Open(path)
	if err != nil {
		return nil, err
	}
	defer log.Close()
	if n := len(log.Nodes); n == 0 || n > maxNodes {
		return nil, fault.Inputf("%s has %d nodes, and a replay shows from 1 to %d", path, n, maxNodes)
	}
	c := &camera{Options: o, network: newNetwork(log.Nodes), stores: make([]map[string]bool, len(log.Nodes)), wanted: map[string]bool{}, room: room}
	for _, name := range o.Objects {
		c.wanted[name] = false
	}
	log.OnLink = func(at time.Duration, a, b int32, up bool) {
		c.network.link(c.place(at, c.network.events), at, a, b, up)
	}
	log.OnMove = func(at time.Duration, node int32, x, y, vx, vy float64) {
		c.network.move(c.place(at, c.network.events), node, move{at.Seconds(), x, y, vx, vy})
	}
	for {
		step, err := log.Next()
		if err != nil {
			return nil, err
		}
		if step == nil {
			break
		}
		c.take(step)
		if log.Version == 1 {
			c.network.infer(step)
		}
	}
	for _, name := range o.Objects {
		if !c.wanted[name] {
			return nil, fault.Inputf("%s has no decision about an object %q", path, name)
		}
	}
	if o.From > c.last {
		return nil, fault.Inputf("%s ends at %v, before --from %v", path, c.last, o.From)
	}
	c.develop(log)
	return &c.film, nil
}

// part is where a time lies, as seen from what the page shows.
type part uint8

const (
	before part = iota
	within
	after
)

// place takes the number of such events that the page holds already.
func (c *camera) place(at time.Duration, held int) part {
	c.last = max(c.last, at)
	switch {
	case at < c.From:
		return before
	case c.full || (c.To > 0 && at > c.To):
		return after
	case held >= c.room:
		c.full, c.fullAt = true, at
		return after
	}
	return within
}

func (c *camera) take(s *decisionlog.Step) {
	c.total++
	if len(c.wanted) > 0 {
		if _, ok := c.wanted[s.Object]; !ok {
			c.last = max(c.last, s.Time)
			return
		}
		c.wanted[s.Object] = true
	}
	switch d := &c.Decisions; c.place(s.Time, len(d.Time)) {
	case before:
		if c.stores[s.NodeID] == nil {
			c.stores[s.NodeID] = map[string]bool{}
		}
		if s.Kind == model.DecidedAdmit.String() {
			c.stores[s.NodeID][s.Object] = true
		} else if removes(s.Kind) {
			delete(c.stores[s.NodeID], s.Object)
		}
	case within:
		d.Time, d.Node, d.Peer, d.From = append(d.Time, s.Time.Seconds()), append(d.Node, s.NodeID), append(d.Peer, s.PeerID), append(d.From, s.FromID)
		d.Kind, d.Event, d.Object = append(d.Kind, c.words.of(s.Kind)), append(d.Event, c.words.of(s.Event)), append(d.Object, c.objects.of(s.Object))
	}
}

func removes(kind string) bool {
	return kind == model.DecidedEvict.String() || kind == model.DecidedDrop.String()
}

// develop completes the film once the log has been read.
func (c *camera) develop(log *decisionlog.Reader) {
	end := min(cmp.Or(c.To, c.last), c.last)
	if c.full {
		end = c.fullAt
	}
	c.Start, c.End, c.header = c.From.Seconds(), end.Seconds(), log.Header
	c.findMigrations()
	c.network.describe(&c.film, log.Network)
	for i, store := range c.stores {
		for _, name := range slices.Sorted(maps.Keys(store)) {
			c.Nodes[i].Store = append(c.Nodes[i].Store, c.objects.of(name))
		}
	}
	c.film.Objects, c.Words = c.objects.texts, c.words.texts

	if kept := len(c.Decisions.Time); kept < c.total || c.full {
		c.notes = append(c.notes, fmt.Sprintf("This page has %d of the log's %d decisions, from %v to %v of %v.", kept, c.total, c.From, end, c.last))
	}
	if c.full {
		c.notes = append(c.notes, fmt.Sprintf("It has no room for more; --from %v gives the next part, and --object leaves other objects out.", end))
	}
	if len(c.wanted) > 0 {
		c.notes = append(c.notes, "Stores and decisions show only the chosen objects.")
	}
	if log.Network == nil {
		c.notes = append(c.notes, "The log is of release 0.1: it has no roles, positions or outages, and only the links that packets crossed.")
	}
}

func (c *camera) findMigrations() {
	d, push, moved := &c.Decisions, c.words.of(model.DecidedPush.String()), c.words.of(migrate)
	gone := map[[2]int32]bool{}
	for first, end := 0, 0; first < len(d.Time); first = end {
		for clear(gone); end < len(d.Time) && d.Time[end] == d.Time[first]; end++ {
			if removes(c.words.texts[d.Kind[end]]) {
				gone[[2]int32{d.Node[end], d.Object[end]}] = true
			}
		}
		for i := first; i < end; i++ {
			if d.Kind[i] == push && gone[[2]int32{d.Node[i], d.Object[i]}] {
				d.Kind[i] = moved
			}
		}
	}
}

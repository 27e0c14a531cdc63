package outage

import (
	"time"

	"decider/internal/core/state"
	"decider/internal/model"
)

// early is how long before its time a change is made. Events of one instant come in the
// order in which they were scheduled, and a request at a contact's start must find the link.
const early = time.Nanosecond

// contacts carries out a graph's changes, with one timer at a time for them, and one for routing.
type contacts struct {
	run     *state.Run
	hooks   Hooks
	routes  *repairer
	changes []model.LinkChange
	// made and heard count the changes that the links, and routing, have followed.
	made, heard int
	known       []bool  // by link: routing takes it to exist
	turned      []int32 // the links that have begun or ceased to exist in this instant

	// centralityAt is when centrality was last forgotten, or is about to be.
	centralityAt time.Duration

	onChange, onHear, onForget state.Handler
}

func startContacts(run *state.Run, hooks Hooks, routes *repairer) {
	graph := run.World.Graph
	c := &contacts{run: run, hooks: hooks, routes: routes, changes: graph.Changes, known: make([]bool, len(graph.Links))}
	c.onChange, c.onHear, c.onForget = c.change, c.hear, c.forgetCentrality
	c.centralityAt = -state.CentralityPeriod

	// An engine builds every link. The strategy starts with those of time 0, and hears of none.
	for link := range int32(len(graph.Links)) {
		if graph.Links[link].Intermittent {
			c.order(model.LinkChange{Link: link})
		}
	}
	c.makeDue()
	c.hearUntil(0)
	for node := range int32(len(graph.Nodes)) {
		hooks.NeighboursChanged(node)
	}
	if onLink := run.Setup.OnLink; onLink != nil {
		for _, link := range c.turned {
			onLink(0, graph.Links[link].A, graph.Links[link].B, run.Links.Exists(2*link))
		}
	}
	c.await(c.made, 0, c.onChange)
	if run.World.Repairs && run.World.RepairDelay > 0 {
		c.await(c.heard, run.World.RepairDelay, c.onHear)
	}
	if run.Setup.OnMove != nil {
		reportMoves(run)
	}
}

// await sets a timer for a while after a change, if there is one left.
func (c *contacts) await(next int, after time.Duration, handler state.Handler) {
	if next < len(c.changes) {
		c.run.Schedule(c.changes[next].At-early+after, handler, -1, 0)
	}
}

// change makes all changes of this instant before the strategy hears of any.
func (c *contacts) change(int32, int) {
	run := c.run
	c.makeDue()
	if run.World.Repairs && run.World.RepairDelay == 0 {
		c.hearUntil(run.Now)
	}
	c.await(c.made, 0, c.onChange)
	for _, link := range c.turned {
		c.hooks.NeighboursChanged(run.Links.Owner(2 * link))
		c.hooks.NeighboursChanged(run.Links.Peer(2 * link))
	}
	if len(c.turned) > 0 {
		c.outdateCentrality()
	}
	for _, link := range c.turned {
		if face := 2 * link; !run.Links.Failed(face) {
			c.hooks.LinkChanged(face, run.Links.Exists(face))
		}
	}
}

func (c *contacts) makeDue() {
	run := c.run
	c.turned = c.turned[:0]
	for ; c.made < len(c.changes) && c.changes[c.made].At-early <= run.Now; c.made++ {
		change := c.changes[c.made]
		c.order(change)
		if face := 2 * change.Link; run.Links.Exists(face) != change.Exists {
			run.Links.SetExists(face, change.Exists)
			run.Routes.SetExists(change.Link, change.Exists)
			c.turned = append(c.turned, change.Link)
		}
	}
}

func (c *contacts) order(change model.LinkChange) {
	a := model.Action{Kind: model.Contact, Face: 2 * change.Link, At: model.NoContact}
	if change.Exists {
		a.At = change.Delay
	}
	// There may be more of these than Order lets a strategy take.
	c.run.Out.Orders = append(c.run.Out.Orders, a)
}

func (c *contacts) hear(int32, int) {
	c.hearUntil(c.run.Now - c.run.World.RepairDelay)
	c.await(c.heard, c.run.World.RepairDelay, c.onHear)
}

func (c *contacts) hearUntil(until time.Duration) {
	for ; c.heard < len(c.changes) && c.changes[c.heard].At-early <= until; c.heard++ {
		change := c.changes[c.heard]
		switch {
		case c.known[change.Link] == change.Exists: // only its delay is new
		case change.Exists:
			c.run.Routes.Avoid(change.Link, -1)
		default:
			c.run.Routes.Avoid(change.Link, 1)
		}
		c.known[change.Link] = change.Exists
	}
	c.routes.reroute()
}

func (c *contacts) outdateCentrality() {
	now := c.run.Now
	switch {
	case c.centralityAt > now:
	case c.centralityAt+state.CentralityPeriod <= now:
		c.centralityAt = now
		c.forgetCentrality(-1, 0)
	default:
		c.centralityAt += state.CentralityPeriod
		c.run.Schedule(c.centralityAt, c.onForget, -1, 0)
	}
}

func (c *contacts) forgetCentrality(int32, int) { c.run.Links.ForgetCentrality() }

// reportMoves tells of each leg as it begins. Positions themselves need no timers.
func reportMoves(run *state.Run) {
	tracks := run.World.Graph.Tracks
	var report state.Handler
	report = func(node int32, i int) {
		leg := tracks[node][i]
		run.Setup.OnMove(run.Now, node, leg.X, leg.Y, leg.VX, leg.VY)
		if i+1 < len(tracks[node]) {
			run.Schedule(tracks[node][i+1].Start, report, node, i+1)
		}
	}
	for node, track := range tracks {
		if len(track) > 0 {
			report(int32(node), 0)
		}
	}
}

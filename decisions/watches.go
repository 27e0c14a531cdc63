package decisions

import (
	"decider/internal/idmap"
	"decider/internal/model"
)

// watches are the objects for which each node may steer.
type watches struct {
	set *idmap.Map // nil if a Steerer sees every miss
	// changed is kept only for an engine that asks for it.
	changed  []model.Copy
	followed bool
}

// SteerOnlyWatched has Steer called only for the objects that [Actions.Watch] has
// named at the node, so that no other miss needs a round trip to the server. It is
// for Start.
func (net *Network) SteerOnlyWatched() {
	c := net.core
	c.mustBeStarting("SteerOnlyWatched")
	c.watches.set = idmap.New()
}

// Watch has Steer called when the object misses at this node, until [Node.Unwatch].
// It is an action because a simulator has to hear of it before the next miss.
func (a *Actions) Watch(o Object) {
	n, c := a.node, a.node.core
	if c.watches.set == nil {
		violate("called Watch, but not SteerOnlyWatched in Start")
	}
	c.mustExist(o, "watched")
	c.watches.set.Set(n.id, int32(o), 0)
	c.watches.note(n, o)
}

// Unwatch undoes [Actions.Watch], if the object is watched here.
func (n *Node) Unwatch(o Object) {
	c := n.core
	if c.watches.set != nil && o >= 0 && c.Watches(model.Copy{Node: n.id, Object: int32(o)}) {
		c.watches.set.Delete(n.id, int32(o))
		c.watches.note(n, o)
	}
}

func (w *watches) note(n *Node, o Object) {
	if w.followed {
		w.changed = append(w.changed, model.Copy{Node: n.id, Object: int32(o)})
	}
}

// Watches reports whether a node that steers does so for the object.
func (c *core) Watches(at model.Copy) bool {
	return c.watches.set == nil || c.watches.set.Get(at.Node, at.Object) != idmap.Absent
}

// FollowWatches returns a list to which each change is added from now on, until the
// engine empties it. It is nil if a miss may need an answer though it is not watched.
func (c *core) FollowWatches() *[]model.Copy {
	if c.watches.set == nil || c.hooks.router != nil || c.countsWarmup || c.forwarding != nil {
		return nil
	}
	c.watches.followed = true
	return &c.watches.changed
}

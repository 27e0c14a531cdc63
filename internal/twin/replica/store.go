package replica

import (
	"decider/internal/engine"
	"decider/internal/idmap"
	"decider/internal/model"
	"decider/internal/twin/recording"
)

// The core holds the truth about each store. We keep only the link tags of each copy.

// inHand is the Data that is going through a node, which a strategy may push though it is not stored.
type inHand struct {
	node, name int32
	tags       linkTags
}

// make notes the Data that a name has from now on.
func (s *simulation) make(node, id int32, answer recording.Answer) {
	name := &s.names.all[id]
	answer.Delay = 0
	if name.made && name.data != answer {
		s.depart(otherData, node)
	}
	name.told = name.told && name.data == answer
	name.data, name.made = answer, true
}

func (s *simulation) describe(id int32) (object int32) {
	object = s.objectOf(id)
	if name := &s.names.all[id]; !name.told {
		name.told = true
		s.scenario.Described(object, name.data.Payload, name.data.Freshness)
	}
	return object
}

func (s *simulation) hasStore(node int32) bool { return s.world.Capacity[node] > 0 }

// offer reports Data that has reached a node, and gives it the tag to go on with.
func (s *simulation) offer(node, link int32, p *packet, how engine.Arrival) {
	object := s.describe(p.name)
	how.Unstorable = !s.hasStore(node)
	if !how.Unstorable {
		s.keep(node, p.name, p.tags)
	}
	if s.nodes[node].fifo && s.names.all[p.name].data.Freshness > 0 {
		s.timers.set(s.now, s.names.all[p.name].data.Freshness)
	}
	s.inHand = inHand{node, p.name, p.tags}
	onward := model.NewTag(s.core.NextID(), model.Plain)
	s.scenario.Data(s.now, node, link, object, p.tag, how)
	p.tag = onward
	if s.script.takingOver {
		s.earlyData[p.name] = onward
	}
}

// keep stores a copy until the core removes it. NFD keeps the Data that came first.
func (s *simulation) keep(node, name int32, tags linkTags) {
	if s.copies.Get(node, name) == idmap.Absent {
		s.copies.Set(node, name, int32(tags))
	}
}

func (s *simulation) tagsOfCopy(node, name int32) linkTags {
	if tags := s.copies.Get(node, name); tags != idmap.Absent {
		return linkTags(tags)
	}
	if s.inHand.node == node && s.inHand.name == name {
		return s.inHand.tags
	}
	return 0
}

func (s *simulation) place(r *recording.Event) {
	if !s.hasStore(r.At) {
		return
	}
	s.make(r.At, r.Name, r.Answer)
	s.keep(r.At, r.Name, 0)
	s.scenario.Placed(s.now, r.At, s.describe(r.Name), r.On)
}

func (s *simulation) stored() (copies []model.Copy) {
	s.copies.Each(func(node, name, _ int32) {
		copies = append(copies, model.Copy{Node: node, Object: s.names.all[name].object})
	})
	return copies
}

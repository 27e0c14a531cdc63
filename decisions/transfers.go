package decisions

import (
	"time"

	"decider/internal/model"
)

// A transfer follows one request of the workload through its segments and chunks.
// Each segment is a request of its own, which the core orders the engine to make.
type transfer struct {
	node      int32
	next, end int32 // the segments of the present object that have yet to be ordered
	open      int32 // segments ordered, and neither delivered nor given up
	chunks    int32 // whole objects still to come after this one
	start     time.Duration
	failed    bool
}

type transfers struct {
	all     []transfer // a transfer's tag is its index + 1
	free    []model.Tag
	waiting map[model.Copy][]model.Tag
	spare   [][]model.Tag
}

// underWay reports whether segments or chunks are still to be asked for or delivered.
func (ts *transfers) underWay() bool { return len(ts.free) < len(ts.all) }

// Transfer stands in for Request in a world with transfers. A request of the workload
// has its number of chunks and no tag, and one that the core ordered has the order's tag.
func (c *core) Transfer(now time.Duration, node, object, chunks int32, tag model.Tag) model.Tag {
	ts, catalog := &c.transfers, &c.world.Catalog
	interest := c.Request(now, node, object)
	if catalog.StreamOf(object) != nil {
		return interest
	}
	if !c.world.Transfers() || uint64(tag) > uint64(len(ts.all)) || (tag != 0 && ts.all[tag-1].open == 0) ||
		(tag == 0 && (chunks < 1 || int(catalog.WholeOf(object))+int(chunks) > catalog.Wholes())) {
		violate("the engine reported a segment that nobody asked for")
	}
	if tag == 0 {
		if len(ts.free) == 0 {
			ts.all = append(ts.all, transfer{})
			ts.free = append(ts.free, model.Tag(len(ts.all)))
		}
		tag, ts.free = ts.free[len(ts.free)-1], ts.free[:len(ts.free)-1]
		ts.all[tag-1] = transfer{node: node, next: object + 1, end: c.endOf(object), open: 1, chunks: chunks - 1, start: now}
		c.fillWindow(now, tag)
	}
	key := model.Copy{Node: node, Object: object}
	list := ts.waiting[key]
	if last := len(ts.spare) - 1; list == nil && last >= 0 {
		list, ts.spare = ts.spare[last], ts.spare[:last]
	}
	ts.waiting[key] = append(list, tag)
	return interest
}

func (c *core) endOf(first int32) int32 {
	return c.world.Catalog.FirstOf(c.world.Catalog.WholeOf(first) + 1)
}

func (c *core) fillWindow(at time.Duration, tag model.Tag) {
	for t := &c.transfers.all[tag-1]; t.next < t.end && t.open < max(c.world.Window, 1); t.next, t.open = t.next+1, t.open+1 {
		c.order(model.Action{Kind: model.Ask, Node: t.node, Object: t.next, Origin: c.world.Catalog.OriginOf(t.next), Tag: tag, At: at})
	}
}

// endSegment moves on the transfers that waited for a segment. One that loses a
// segment for good asks for no more.
func (c *core) endSegment(now time.Duration, node, object int32, delivered bool) {
	ts, key := &c.transfers, model.Copy{Node: node, Object: object}
	list := ts.waiting[key]
	if list == nil {
		return
	}
	delete(ts.waiting, key)
	for _, tag := range list {
		t := &ts.all[tag-1]
		t.open--
		if t.failed = t.failed || !delivered; !t.failed {
			c.advance(now, t, tag)
		}
		if t.open == 0 {
			ts.free = append(ts.free, tag)
		}
	}
	ts.spare = append(ts.spare, list[:0])
}

func (c *core) advance(now time.Duration, t *transfer, tag model.Tag) {
	if c.fillWindow(now, tag); t.open > 0 {
		return
	}
	if c.world.Window > 0 {
		c.record.Completed(t.start, now)
	}
	if t.chunks > 0 {
		t.chunks, t.start, t.end = t.chunks-1, now+c.world.Pause, c.endOf(t.next)
		c.fillWindow(t.start, tag)
	}
}

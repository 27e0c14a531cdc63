package goengine

import (
	"slices"
	"time"

	"decider/internal/fifo"
	"decider/internal/idmap"
)

type inRecord struct {
	face    int32
	nonce   uint32
	expiry  time.Duration
	visited uint16
}

type outRecord struct {
	face    int32
	nonce   uint32
	renewed time.Duration
	// suppression is how long after renewed the Interest is not sent again; 0 at first.
	suppression time.Duration
	nack        kind // interest if there has been none; NFD never clears it
}

// pending is a pending-Interest entry.
type pending struct {
	in           []inRecord // by rising face, the order in which Data leaves
	out          []outRecord
	node, object int32
	next         *pending  // in its bucket, or among the unused
	place        **pending // what points to it
	satisfied    bool
	// expiry is when the entry goes. NFD's timer fires after the packets that
	// arrive at that instant, so the entry lives until time has passed it.
	expiry      time.Duration
	suppression time.Duration
}

// erased is the expiry of an entry that is not in use.
const erased = -1

type expiring struct {
	entry *pending
	at    time.Duration
}

// pendingTable chains its entries from buckets. Few are in use at a time, so they all stay
// in the processor's cache, which a place for each node and object would not.
type pendingTable struct {
	buckets []*pending // a power of two of them
	made    int
	unused  *pending
	// Interests share one lifetime, so expiries need no heap. These list every
	// expiry that was set; those that were changed later are passed over.
	timeouts fifo.Queue[expiring]
	// nextTimeout is a time before which none of those can be due.
	nextTimeout time.Duration
	closing     []*pending
}

// bucketsForEach entry keep nearly all chains empty, and so the search's end predictable.
const bucketsForEach = 8

func newPendingTable() pendingTable {
	return pendingTable{buckets: make([]*pending, 32*bucketsForEach)}
}

func (t *pendingTable) bucket(node, object int32) **pending {
	return &t.buckets[idmap.Hash(node, object)&uint64(len(t.buckets)-1)]
}

// place returns where the object's entry is chained, or the end of the chain that it would join.
func (t *pendingTable) place(node, object int32) **pending {
	place := t.bucket(node, object)
	for *place != nil && ((*place).object != object || (*place).node != node) {
		place = &(*place).next
	}
	return place
}

func (t *pendingTable) find(node, object int32) *pending { return *t.place(node, object) }

// insert puts a new entry at the end of its chain. Other places are stale afterwards.
func (t *pendingTable) insert(end **pending, node, object int32) *pending {
	entry := t.unused
	if entry == nil {
		return t.insertMore(node, object)
	}
	t.unused = entry.next
	entry.in, entry.out = entry.in[:0], entry.out[:0]
	entry.node, entry.object, entry.satisfied, entry.suppression = node, object, false, 0
	entry.join(end)
	return entry
}

func (p *pending) join(end **pending) { p.next, p.place, *end = nil, end, p }

// insertMore is insert while all entries are in use.
func (t *pendingTable) insertMore(node, object int32) *pending {
	t.made++
	if t.made*bucketsForEach > len(t.buckets) {
		t.double()
	}
	entry := &pending{node: node, object: object}
	entry.join(t.place(node, object))
	return entry
}

func (t *pendingTable) double() {
	old := t.buckets
	t.buckets = make([]*pending, 2*len(old))
	for _, entry := range old {
		for entry != nil {
			next := entry.next
			entry.join(t.place(entry.node, entry.object))
			entry = next
		}
	}
}

func (t *pendingTable) erase(entry *pending) {
	*entry.place = entry.next
	if entry.next != nil {
		entry.next.place = entry.place
	}
	entry.next, entry.expiry = t.unused, erased
	t.unused = entry
}

// satisfy closes an entry that has its Data.
func (e *simulation) satisfy(entry *pending) {
	entry.satisfied = true
	e.close(entry)
}

// isHarmless reports whether a copy of the Interest that loops back needs no dead nonce. NFD
// trusts the stores to stop it, unless the Data goes stale sooner than a dead nonce would.
func (e *simulation) isHarmless(entry *pending) bool {
	return entry.satisfied && (!e.mustBeFresh || e.world.Catalog.FreshnessOf(entry.object) >= deadNonceLifetime)
}

// close makes the entry expire now.
func (e *simulation) close(entry *pending) {
	entry.expiry = e.now
	e.pit.closing = append(e.pit.closing, entry)
}

// finalizeClosed removes the entries that expire now, once time is about to pass.
func (e *simulation) finalizeClosed() {
	t := &e.pit
	for _, entry := range t.closing {
		switch {
		case entry.expiry != e.now:
		case len(entry.out) == 0:
			t.erase(entry)
		default:
			e.finalize(entry)
		}
	}
	t.closing = t.closing[:0]
}

// expireBefore removes the entries whose lifetime ends before the time.
func (e *simulation) expireBefore(at time.Duration) {
	t := &e.pit
	// An entry that is made from now on lives for a lifetime. Looking sooner keeps the list short.
	t.nextTimeout = at + e.world.Lifetime/16
	for t.timeouts.Len() > 0 {
		x := *t.timeouts.Front()
		due := x.entry.expiry == x.at
		if due && x.at >= at {
			t.nextTimeout = min(t.nextTimeout, x.at)
			return
		}
		t.timeouts.Pop()
		if due {
			e.finalize(x.entry)
		}
	}
}

func (e *simulation) finalize(entry *pending) {
	if !e.isHarmless(entry) {
		for i := range entry.out {
			e.dead.add(entry.expiry, entry.node, entry.out[i].nonce)
		}
	}
	e.pit.erase(entry)
}

// loops reports whether the nonce has been here before, other than from this face.
func (p *pending) loops(face int32, nonce uint32) bool {
	seen := false
	for i := range p.in {
		if p.in[i].nonce == nonce {
			if p.in[i].face == face {
				return false
			}
			seen = true
		}
	}
	return seen || slices.ContainsFunc(p.out, func(r outRecord) bool { return r.nonce == nonce })
}

func (p *pending) recordIn(r inRecord) {
	i := len(p.in)
	for i > 0 && p.in[i-1].face >= r.face {
		i--
	}
	if i < len(p.in) && p.in[i].face == r.face {
		p.in[i] = r
	} else {
		p.in = slices.Insert(p.in, i, r)
	}
}

func (p *pending) inFrom(face int32) *inRecord {
	for i := range p.in {
		if p.in[i].face == face {
			return &p.in[i]
		}
	}
	return nil
}

// newest returns the in-record that lasts longest. There must be one.
func (p *pending) newest() *inRecord {
	newest := &p.in[0]
	for i := range p.in {
		if p.in[i].expiry > newest.expiry {
			newest = &p.in[i]
		}
	}
	return newest
}

func (p *pending) forgetIn(face int32) {
	p.in = slices.DeleteFunc(p.in, func(r inRecord) bool { return r.face == face })
}

func (p *pending) outTo(face int32) *outRecord {
	for i := range p.out {
		if p.out[i].face == face {
			return &p.out[i]
		}
	}
	return nil
}

func (p *pending) forgetOut(face int32) {
	if r := p.outTo(face); r != nil {
		last := len(p.out) - 1
		*r = p.out[last]
		p.out = p.out[:last]
	}
}

// awaits reports whether an upstream may still answer.
func (e *simulation) awaits(p *pending) bool {
	for i := range p.out {
		if r := &p.out[i]; r.nack == interest && r.renewed+e.world.Lifetime >= e.now {
			return true
		}
	}
	return false
}

// deadNonceLifetime is NFD's default.
const deadNonceLifetime = 6 * time.Second

// deadNonces remembers the Interests that a node forwarded in vain, to catch
// copies that loop back after their entry has gone.
type deadNonces struct {
	index idmap.Sparse
	aging fifo.Queue[deadNonce]
}

type deadNonce struct {
	node  int32
	nonce uint32
	at    time.Duration
}

func (d *deadNonces) add(now time.Duration, node int32, nonce uint32) {
	d.forgetOld(now)
	if d.index.Get(node, int32(nonce)) == idmap.Absent {
		d.index.Set(node, int32(nonce), 0)
		d.aging.Push(deadNonce{node, nonce, now})
	}
}

func (d *deadNonces) has(now time.Duration, node int32, nonce uint32) bool {
	d.forgetOld(now)
	return d.index.Get(node, int32(nonce)) != idmap.Absent
}

func (d *deadNonces) forgetOld(now time.Duration) {
	for d.aging.Len() > 0 && d.aging.Front().at+deadNonceLifetime < now {
		old := d.aging.Pop()
		d.index.Take(old.node, int32(old.nonce))
	}
}

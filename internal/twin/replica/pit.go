package replica

import (
	"maps"
	"slices"
	"time"

	"decider/internal/idmap"
	"decider/internal/twin/recording"
)

const (
	// longestLifetime is NFD's bound on an Interest's.
	longestLifetime = 10 * 24 * time.Hour
	// sweepPeriod is how often entries that nothing has touched since their end are freed.
	sweepPeriod = 10 * time.Second
	// NFD keeps a dead nonce for at least this long, unless there are very many of them.
	deadNonceLifetime = 6 * time.Second
	fewDeadNonces     = 50
)

type inRecord struct {
	face            int32
	renewed, expiry time.Duration
	interest        packet
}

type outRecord struct {
	face            int32
	nonce           uint32
	renewed, expiry time.Duration
	suppression     time.Duration
	nack            kind // interest if there has been none; NFD never clears it
}

// pending is a pending-Interest entry.
type pending struct {
	in         []inRecord // oldest first
	out        []outRecord
	node, name int32
	selectors  uint8
	slot       int32
	next       *pending // for the same name, with other selectors

	// expiry is when its timer is due, or erased. closing says that it was set for at once.
	expiry      time.Duration
	closing     bool
	steered     bool // it is the last of its name to have been
	known       bool // the core follows it
	meant       bool // it is the last of its name to have become known
	satisfied   bool
	freshness   time.Duration // of the Data that satisfied it
	suppression time.Duration
	nackedAt    time.Duration
}

const erased = -1

// pendingTable removes an entry when it is next looked for, and not when its timer is due.
type pendingTable struct {
	index   *idmap.Map // a node and a name, to its first entry
	entries []*pending
	free    []int32
	closing []*pending
	dead    map[deadKey]deadNonce
}

type deadKey struct {
	node  int32
	nonce uint32
}

type deadNonce struct {
	at    time.Duration
	count int // how many the node had by then
}

// entriesFor returns the first of a node's entries for a name.
func (s *simulation) entriesFor(node, name int32) *pending {
	slot := s.pit.index.Get(node, name)
	if slot == idmap.Absent {
		return nil
	}
	for entry := s.pit.entries[slot]; entry != nil; entry = entry.next {
		if entry.expiry < s.now {
			s.finalize(entry)
			return s.entriesFor(node, name)
		}
		if entry.expiry == s.now && !entry.closing {
			s.depart(timerTie, node)
		}
	}
	return s.pit.entries[slot]
}

func (s *simulation) find(node int32, p *packet) *pending {
	entry := s.entriesFor(node, p.name)
	for entry != nil && entry.selectors != s.forms[p.form].Selectors {
		entry = entry.next
	}
	return entry
}

// relyOn is for a packet whose fate depends on the entry still being there. One that was
// closed in this instant is, as long as NFD's timers come after the packet. They do, unless
// some other timer was due now, or the packet's event is of this instant's own making.
func (s *simulation) relyOn(entry *pending) {
	if entry.closing && (s.current.scheduled == s.now || s.timers.mayBeDue(s.now)) {
		s.depart(timerTie, entry.node)
	}
}

func (t *pendingTable) insert(node, name int32, selectors uint8) *pending {
	if len(t.free) == 0 {
		t.free = append(t.free, int32(len(t.entries)))
		t.entries = append(t.entries, &pending{slot: int32(len(t.entries))})
	}
	entry := t.entries[t.free[len(t.free)-1]]
	t.free = t.free[:len(t.free)-1]
	*entry = pending{in: entry.in[:0], out: entry.out[:0], node: node, name: name, selectors: selectors, slot: entry.slot, nackedAt: -1}
	first := t.index.Get(node, name)
	if first == idmap.Absent {
		t.index.Set(node, name, entry.slot)
		return entry
	}
	last := t.entries[first]
	for last.next != nil {
		last = last.next
	}
	last.next = entry
	return entry
}

func (t *pendingTable) erase(entry *pending) {
	entry.expiry, entry.closing = erased, false
	t.free = append(t.free, entry.slot)
	before := t.entries[t.index.Get(entry.node, entry.name)]
	switch {
	case before != entry:
		for before.next != entry {
			before = before.next
		}
		before.next = entry.next
	case entry.next != nil:
		t.index.Set(entry.node, entry.name, entry.next.slot)
	default:
		t.index.Delete(entry.node, entry.name)
	}
}

// expireAfter sets the entry's timer, which counts whole milliseconds.
func (s *simulation) expireAfter(entry *pending, wait time.Duration) {
	wait = wait.Truncate(time.Millisecond)
	entry.expiry, entry.closing = s.now+max(wait, 0), wait <= 0
	if entry.closing {
		s.pit.closing = append(s.pit.closing, entry)
	} else {
		s.timers.set(s.now, wait)
	}
}

func (s *simulation) finalizeClosing() {
	for _, entry := range s.pit.closing {
		if entry.closing {
			s.finalize(entry)
		}
	}
	s.pit.closing = s.pit.closing[:0]
}

func (s *simulation) finalize(entry *pending) {
	if entry.needsDeadNonces() {
		for i := range entry.out {
			s.bury(entry.node, entry.out[i].nonce, entry.expiry)
		}
	}
	s.pit.erase(entry)
}

// needsDeadNonces says whether NFD does not trust the stores to stop a late copy of the Interest.
func (p *pending) needsDeadNonces() bool {
	return !p.satisfied || (p.selectors&recording.MustBeFresh != 0 && p.freshness < deadNonceLifetime)
}

func (s *simulation) bury(node int32, nonce uint32, at time.Duration) {
	s.nodes[node].buried++
	s.pit.dead[deadKey{node, nonce}] = deadNonce{at, s.nodes[node].buried}
}

func (s *simulation) isDead(node int32, nonce uint32) bool {
	if len(s.pit.dead) == 0 {
		return false
	}
	dead, found := s.pit.dead[deadKey{node, nonce}]
	if found && (s.now-dead.at > deadNonceLifetime/2 || s.nodes[node].buried-dead.count > fewDeadNonces) {
		s.depart(oldNonce, node)
	}
	return found
}

func (s *simulation) sweep() {
	for _, entry := range s.pit.entries {
		if entry.expiry != erased && entry.expiry < s.now {
			s.finalize(entry)
		}
	}
	const longAgo = 10 * deadNonceLifetime
	maps.DeleteFunc(s.pit.dead, func(_ deadKey, dead deadNonce) bool { return s.now-dead.at > longAgo })
}

// forgetFace removes a face's records from all entries.
func (s *simulation) forgetFace(face int32) {
	s.sweep()
	for _, entry := range s.pit.entries {
		entry.forgetIn(face)
		entry.forgetOut(face)
	}
}

// loops reports whether the nonce has been here before. On a point-to-point face, one that
// comes again the same way is a retransmission.
func (p *pending) loops(face int32, nonce uint32, pointToPoint bool) bool {
	seen := false
	for i := range p.in {
		if p.in[i].interest.nonce == nonce {
			if p.in[i].face == face && pointToPoint {
				return false
			}
			seen = true
		}
	}
	return seen || slices.ContainsFunc(p.out, func(r outRecord) bool { return r.nonce == nonce })
}

func (p *pending) inFrom(face int32) *inRecord {
	for i := range p.in {
		if p.in[i].face == face {
			return &p.in[i]
		}
	}
	return nil
}

func (p *pending) outTo(face int32) *outRecord {
	for i := range p.out {
		if p.out[i].face == face {
			return &p.out[i]
		}
	}
	return nil
}

func (p *pending) forgetIn(face int32) {
	for i := range p.in {
		if p.in[i].face == face {
			p.in = append(p.in[:i], p.in[i+1:]...)
			return
		}
	}
}

func (p *pending) forgetOut(face int32) {
	if r := p.outTo(face); r != nil {
		last := len(p.out) - 1
		*r, p.out = p.out[last], p.out[:last]
	}
}

// awaits reports whether an upstream may still answer.
func (p *pending) awaits(now time.Duration) bool {
	for i := range p.out {
		if p.out[i].nack == interest && p.out[i].expiry >= now {
			return true
		}
	}
	return false
}

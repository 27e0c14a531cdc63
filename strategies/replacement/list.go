// Package replacement holds the built-in replacement policies, and a [Ranking]
// from which to build one's own. Importing it registers the policies.
package replacement

import (
	"decider/decisions"
	"decider/strategies/internal/tally"
)

// lists keeps a store's slots in one or more doubly linked lists, oldest first.
// Each list is a ring through a head of its own, which spares every edge case.
type lists struct {
	heads int32
	links []link // the heads, then the slots
}

type link struct{ older, newer int32 }

func newLists(count int) lists {
	l := lists{heads: int32(count)}
	for head := range l.heads {
		l.links = append(l.links, link{head, head})
	}
	return l
}

// append makes the slot the newest of a list.
func (l *lists) append(list, slot int) {
	i, head := int32(slot)+l.heads, int32(list)
	for int(i) >= len(l.links) {
		l.links = append(l.links, link{})
	}
	newest := l.links[head].older
	l.links[i] = link{older: newest, newer: head}
	l.links[newest].newer, l.links[head].older = i, i
}

func (l *lists) remove(slot int) {
	k := l.links[int32(slot)+l.heads]
	l.links[k.older].newer, l.links[k.newer].older = k.newer, k.older
}

func (l *lists) move(list, slot int) {
	l.remove(slot)
	l.append(list, slot)
}

// oldest returns a negative number for an empty list.
func (l *lists) oldest(list int) int { return int(l.links[list].newer - l.heads) }

// newer returns a negative number after the newest.
func (l *lists) newer(slot int) int { return int(l.links[int32(slot)+l.heads].newer - l.heads) }

// sizedLists also knows each entry's list, and the bytes in each list.
type sizedLists struct {
	lists
	used    []int64  // by list
	entries []listed // by slot
}

type listed struct {
	decisions.Entry
	list int
}

func newSizedLists(count int) sizedLists {
	return sizedLists{lists: newLists(count), used: make([]int64, count)}
}

func (l *sizedLists) add(list int, e decisions.Entry) {
	*tally.At(&l.entries, e.Slot) = listed{e, list}
	l.used[list] += e.Size
	l.append(list, e.Slot)
}

// transfer makes the slot the newest of a list, which may be its own.
func (l *sizedLists) transfer(list, slot int) {
	e := &l.entries[slot]
	l.used[e.list] -= e.Size
	l.used[list] += e.Size
	e.list = list
	l.move(list, slot)
}

func (l *sizedLists) Remove(e decisions.Entry) {
	l.used[l.entries[e.Slot].list] -= e.Size
	l.remove(e.Slot)
}

package store

import (
	"fmt"

	"decider/internal/idmap"
	"decider/internal/model"
)

// Absent is the slot of an object that is not stored.
const Absent = idmap.Absent

// Table is the stores of all nodes. They share one index.
type Table struct {
	stores []Store
	index  *idmap.Map // a node and an object, to the slot
}

// Open gives the table a world's stores, all empty. ages says that copies can go stale.
func (t *Table) Open(world *model.World, ages bool) {
	*t = Table{
		stores: make([]Store, len(world.Capacity)),
		index:  idmap.NewCrowded(len(world.Capacity), world.Catalog.Objects()),
	}
	for i, capacity := range world.Capacity {
		t.stores[i] = Store{Capacity: capacity, index: t.index, node: int32(i), ages: ages}
	}
}

// At returns a node's store.
func (t *Table) At(node int32) *Store { return &t.stores[node] }

// Find returns the slot of an object that exists, or Absent.
func (t *Table) Find(node, object int32) int32 { return t.index.Get(node, object) }

// Has reports whether the node stores an object that exists. It is faster than Find.
func (t *Table) Has(node, object int32) bool { return t.index.Has(node, object) }

// Index returns the map from a node and an object to the slot, which must not be changed.
func (t *Table) Index() *idmap.Map { return t.index }

// Fill returns the share of all stores' room that is in use.
func (t *Table) Fill() float64 {
	var used, room float64
	for i := range t.stores {
		used += float64(t.stores[i].Used)
		room += float64(t.stores[i].Capacity)
	}
	return used / max(room, 1)
}

// Compare returns an error unless an engine's stores hold just what these do.
func (t *Table) Compare(engines []model.Copy, nodes []model.Node) error {
	seen := make([][]bool, len(t.stores)) // by slot
	for i := range t.stores {
		seen[i] = make([]bool, len(t.stores[i].Slots()))
	}
	for _, held := range engines {
		slot := t.Find(held.Node, held.Object)
		if slot == Absent {
			return fmt.Errorf("the engine's store at %q holds object %d, and the core's does not", nodes[held.Node].Name, held.Object)
		}
		seen[held.Node][slot] = true
	}
	for node := range t.stores {
		for i, slot := range t.stores[node].Slots() {
			if slot.Filled && !seen[node][i] {
				return fmt.Errorf("the core's store at %q holds object %d, and the engine's does not", nodes[node].Name, slot.Object)
			}
		}
	}
	return nil
}

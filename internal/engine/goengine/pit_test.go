package goengine

import (
	"testing"

	"decider/internal/model"
)

func TestThePendingTableAgreesWithAGoMap(t *testing.T) {
	table, want, random := newPendingTable(), map[model.Copy]*pending{}, model.Rand(1, "test", 0)
	for range 100_000 {
		key := model.Copy{Node: random.Int32N(40), Object: random.Int32N(200)}
		place := table.place(key.Node, key.Object)
		switch entry := *place; {
		case entry != want[key]:
			t.Fatalf("%v has entry %+v, want %+v", key, entry, want[key])
		case entry == nil:
			want[key] = table.insert(place, key.Node, key.Object)
		default:
			table.erase(entry)
			delete(want, key)
		}
	}
	if table.made > 40*200 || len(table.buckets) < bucketsForEach*len(want) {
		t.Errorf("%d entries were made, and %d buckets hold %d", table.made, len(table.buckets), len(want))
	}
}

package idmap

import (
	"maps"
	"testing"

	"decider/internal/model"
)

func TestAgreesWithAGoMap(t *testing.T) {
	for name, m := range map[string]*Map{
		"hashed": New(), "dense": NewBounded(5, 300), "growing": NewBounded(5, 0), "sharded": NewCrowded(5, maxDense),
		"partly dense": NewCrowded(maxDense/100, 0),
	} {
		random, want := model.Rand(1, name, 0), map[[2]int32]int32{}
		for step := range int32(50_000) {
			key := [2]int32{random.Int32N(5), random.Int32N(300)}
			value, ok := want[key]
			if got := m.Get(key[0], key[1]); (ok && got != value) || (!ok && got != Absent) || m.Has(key[0], key[1]) != ok {
				t.Fatalf("%s: Get%v = %d, want %d (present: %v)", name, key, got, value, ok)
			}
			if random.IntN(2) == 0 {
				want[key] = random.Int32N(1 + step/100)
				m.Set(key[0], key[1], want[key])
			} else {
				delete(want, key)
				m.Delete(key[0], key[1])
			}
		}
		got := map[[2]int32]int32{}
		m.Each(func(node, object, value int32) { got[[2]int32{node, object}] = value })
		if !maps.Equal(got, want) {
			t.Errorf("%s: Each gave %d entries that differ from the %d expected", name, len(got), len(want))
		}
	}
}

func TestKeysInAnotherMapsOrderDoNotPileUp(t *testing.T) {
	from, to := New(), New().shard(0)
	for i := range int32(200_000) {
		from.Set(i%500, i*7919%1_000_003, 0)
	}
	probes := 0
	from.Each(func(node, object, _ int32) {
		if to.count < 20_000 {
			probes += (to.find(node, object) - to.home(node, object)) & (len(to.cells) - 1)
			to.Set(node, object, 0)
		}
	})
	if probes > int(to.count) {
		t.Errorf("%d probes for %d keys", probes, to.count)
	}
}

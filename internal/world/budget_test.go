package world

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestBudgetIsDealtByThePlacement(t *testing.T) {
	const path = "topology: {generator: path}\ncatalog: {objects: 100, size: 10}\n" // r0 produces, and r4 asks
	const small = tree + "catalog: {size: 10}\n"
	for text, want := range map[string][]int64{
		path + "cache: {budget: 8%}":                                          {0, 20, 20, 20, 20},
		path + "cache: {budget: 14 objects, placement: degree}":               {0, 40, 40, 40, 20},
		path + "cache: {budget: 205, placement: betweenness}":                 {0, 60, 85, 60, 0},
		path + "cache: {budget: 100, groups: [{nodes: r1, size: 7 objects}]}": {0, 70, 10, 10, 10},
		small + "cache: {budget: 80, placement: edge}":                        {0, 0, 0, 20, 20, 20, 20},
		small + "cache: {budget: 60, placement: edge, nodes: [r1, r2, r5]}":   {0, 20, 20, 0, 0, 20, 0},
		path + "catalog.segment: 5\ncache: {budget: 2 objects}":               {0, 5, 5, 5, 5},
		path + "catalog.segment: 5\ncache: {size: 3 packets, nodes: r1}":      {0, 15, 0, 0, 0},
		path + "catalog.segment: 5\ncache: {size: 3%, nodes: r1}":             {0, 30, 0, 0, 0},
		path + "topology.hosts: true\ncache: {budget: 300%, placement: edge}": {0, 0, 0, 0, 3000, 0},
	} {
		if got := mustBuild(t, runOf(t, text)).Capacity; !slices.Equal(got, want) {
			t.Errorf("%s\ngot %v, want %v", text, got, want)
		}
	}
	for text, want := range map[string]string{
		path + "cache: {budget: 100, groups: [{nodes: r1, size: 101}]}":  "alone take more than 100B",
		path + "cache: {budget: 100, placement: betweenness, nodes: r4}": "betweenness has no node",
	} {
		if _, _, err := Build(runOf(t, text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v, want %s", text, err, want)
		}
	}
}

func TestNoBudgetIsLeftUnused(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		budget, size := rapid.Int64Range(0, 1e15).Draw(r, "budget"), rapid.Int64Range(1, 1000).Draw(r, "size")
		w := mustBuild(t, runOf(t, fmt.Sprintf("seeds: [%d]\ntopology: {nodes: 20}\ncatalog: {objects: 5, size: %d}\ncache: {budget: %d, placement: %s}",
			rapid.IntRange(0, 99).Draw(r, "seed"), size, budget, rapid.SampledFrom([]string{"uniform", "degree", "betweenness", "edge"}).Draw(r, "placement"))))
		var bytes, objects int64
		for _, capacity := range w.Capacity {
			bytes, objects = bytes+capacity, objects+capacity/size
		}
		if bytes != budget || objects != budget/size || slices.Min(w.Capacity) < 0 {
			r.Fatalf("%d bytes, with room for %d objects: %v", bytes, objects, w.Capacity)
		}
	})
}

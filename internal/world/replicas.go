package world

import (
	"slices"

	"decider/internal/fault"
	"decider/internal/input/textfile"
	"decider/internal/model"
)

// failsOver reports whether Interests find another producer while one is down.
func (b *builder) failsOver() bool { return b.Catalog.Replicas != nil && (b.Repairs || b.Flood) }

// replicate stands the producers in a random ring, and gives each one's objects to the
// next ones too. So all have equal shares, and there are no more prefixes to route than
// without replicas.
func (b *builder) replicate() error {
	count := b.config.Replicas
	if count <= 1 {
		return nil
	}
	if count > len(b.Producers) {
		return fault.Inputf("catalog.replicas: %d needs as many producers, and topology.producers gives %s", count, textfile.Count(len(b.Producers), "node"))
	}
	ring := slices.Clone(b.Producers)
	model.Rand(b.topologySeed(), "replicas", 0).Shuffle(len(ring), func(i, j int) { ring[i], ring[j] = ring[j], ring[i] })
	twice := slices.Concat(ring, ring)
	b.Catalog.Replicas = make(map[int32][]int32, len(ring))
	for i, origin := range ring {
		b.Catalog.Replicas[origin] = twice[i+1 : i+count : i+count]
	}
	return nil
}

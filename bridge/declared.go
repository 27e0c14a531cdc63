package bridge

import (
	"cmp"
	"maps"
	"path"
	"slices"
	"strings"
	"time"

	"decider/internal/fault"
	"decider/internal/model"
)

// defaultSilence outlasts a few beacons or retransmissions, and is the time in
// which a car on a motorway covers about half of a radio's range.
const defaultSilence = 2 * time.Second

// smallestCache follows ndnSIM's manual, which switches a store off with a size of 1.
const smallestCache = 2

// Declared is what a user says of a scenario because it cannot be observed.
type Declared struct {
	// Tiers gives the names or globs of the nodes in each tier of a mobile CDN.
	Tiers map[string][]string
	// Video lists the prefixes whose names are chunks of videos.
	Video []string
	// Eviction replaces the scenario's own replacement policy, unless it is empty.
	Eviction string
	// Silence is how long a neighbour on a shared medium may go unheard; 0 is 2 s.
	Silence time.Duration
	// SmallestCache is the size, in packets, below which a store is switched off; 0 is 2.
	SmallestCache int64
}

// Setup describes a scenario to the core. Its Eviction is the policy for stores
// that do not keep the scenario's own.
func (h Hello) Setup(seed uint64, d Declared) (model.Setup, error) {
	world, err := h.World(seed)
	if err != nil {
		return model.Setup{}, err
	}
	scenario := &model.Scenario{Video: d.Video, Silence: cmp.Or(d.Silence, defaultSilence)}
	scenario.SmallestCache = cmp.Or(d.SmallestCache, smallestCache)
	setup := model.Setup{World: world, Scenario: scenario, Eviction: cmp.Or(d.Eviction, model.PolicyLRU)}
	switch {
	case !h.Network.Observes && len(d.Video) > 0:
		return setup, fault.Inputf("scenario.video needs a scenario that is compiled with this release; compile it again")
	case !h.Network.Observes:
		scenario.Positions = standingPositions(world.Graph)
	case d.Eviction == "":
		for _, n := range h.Network.Nodes {
			scenario.Policies = append(scenario.Policies, n.Policy)
		}
	}
	return setup, assignTiers(world.Graph, d.Tiers)
}

func assignTiers(g *model.Graph, tiers map[string][]string) error {
	for _, tier := range slices.Sorted(maps.Keys(tiers)) {
		for _, pattern := range tiers[tier] {
			found := false
			for i := range g.Nodes {
				n := &g.Nodes[i]
				if matches, _ := path.Match(pattern, n.Name); !matches && pattern != n.Name {
					continue
				}
				if n.Tier != "" && n.Tier != tier {
					return fault.Inputf("scenario.tiers puts node %q in both %s and %s", n.Name, n.Tier, tier)
				}
				n.Tier, found = tier, true
			}
			if !found {
				return fault.Inputf("scenario.tiers.%s: no node is named %q; the scenario has %s", tier, pattern, someNames(g))
			}
		}
	}
	return nil
}

func someNames(g *model.Graph) string {
	const shown = 8
	var names []string
	for _, n := range g.Nodes[:min(shown, len(g.Nodes))] {
		names = append(names, n.Name)
	}
	if len(g.Nodes) > shown {
		names = append(names, "and more")
	}
	return strings.Join(names, ", ")
}

package decisions_test

import (
	"fmt"
	"strings"
	"testing"

	"decider/decisions"
	"decider/internal/input/experiment"
	"decider/internal/model"
	"decider/internal/world"
)

// inquirer puts its question at the start.
type inquirer struct {
	always
	ask func(*decisions.Network)
}

func (s inquirer) Start(net *decisions.Network) error {
	s.ask(net)
	return nil
}

func askOnAPath(t *testing.T, replicas int, ask func(*decisions.Network)) (warnings []string) {
	type keys = map[string]any
	w, _, err := world.Build(experiment.Run{Seed: 1, Settings: keys{
		"topology": keys{"generator": "path", "nodes": 4, "producers": []any{"r0", "r3"}},
		"catalog":  keys{"objects": 2, "replicas": replicas},
		"workload": keys{"mix": []any{keys{}, keys{"type": "missing"}}},
	}})
	if err != nil {
		t.Fatal(err)
	}
	setup := model.Setup{World: w, Eviction: "lru", Warn: func(text string) { warnings = append(warnings, text) }}
	if err := decisions.NewCore(setup, inquirer{ask: ask}).Start(); err != nil {
		t.Fatal(err)
	}
	return warnings
}

func TestNearestProducerAndExists(t *testing.T) {
	var got string
	warnings := askOnAPath(t, 2, func(net *decisions.Network) {
		for _, n := range net.Nodes() {
			got += net.NearestProducer(n, 0).Name() + " "
		}
		got += fmt.Sprint(net.Exists(-1), net.Exists(1), net.Exists(2), net.Objects() > 2)
	})
	if want := "r0 r0 r3 r3 false true false true"; got != want || warnings != nil {
		t.Errorf("got %q, want %q; warnings: %q", got, want, warnings)
	}
}

func TestAskingForTheOneProducerOfReplicasWarnsOnce(t *testing.T) {
	for replicas := 1; replicas <= 2; replicas++ {
		warnings := askOnAPath(t, replicas, func(net *decisions.Network) {
			net.Producer(0)
			net.Producer(1)
		})
		if strings.Count(strings.Join(warnings, ""), "NearestProducer") != replicas-1 {
			t.Errorf("with %d replicas: %q", replicas, warnings)
		}
	}
}

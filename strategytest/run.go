// Package strategytest tests caching strategies on the Go engine. [Check] tries
// the properties that every strategy must have, and [Run] plays a small drawn
// [Scenario], so that a test can say where the copies end up.
//
// Each takes a registered strategy's name, or a [decisions.Spec] that need not be
// registered.
package strategytest

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"runtime/debug"
	"testing"

	"decider/decisions"
	"decider/internal/engine/goengine"
	"decider/internal/metrics"
	"decider/internal/model"
	_ "decider/strategies/replacement" // a store needs a policy
)

// Strategy is a registered strategy's name, or a description of one.
type Strategy interface{ string | decisions.Spec }

// Params sets a strategy's parameters, and may be nil. As in an experiment file,
// the key "eviction" names the replacement policy, which is "lru" by default.
type Params map[string]any

// subject is the strategy under test.
type subject struct {
	spec     decisions.Spec
	params   Params
	eviction string
	t        testing.TB
}

func subjectOf[S Strategy](t testing.TB, strategy S, params Params) (subject, error) {
	s := subject{t: t, params: maps.Clone(params), eviction: "lru"}
	if eviction, ok := params["eviction"]; ok {
		s.eviction = fmt.Sprint(eviction)
		delete(s.params, "eviction")
	}
	var err error
	switch v := any(strategy).(type) {
	case string:
		s.spec, err = decisions.Lookup(v)
	case decisions.Spec:
		s.spec = v
		if v.New == nil {
			err = fmt.Errorf("strategy %q has no New", v.Name)
		}
	}
	return s, err
}

// played is all that one run leaves behind.
type played struct {
	net     *decisions.Network
	result  *metrics.Result
	history []model.Decision
	folder  string
}

func (s subject) play(world *model.World) (p played, err error) {
	strategy, err := s.spec.Configure(s.params)
	if err != nil {
		return p, err
	}
	var warnings []error
	core := decisions.NewCore(model.Setup{
		World: world, Label: s.spec.Name, Eviction: s.eviction,
		Warn: func(message string) { warnings = append(warnings, errors.New(message)) },
		Folder: func() (string, error) {
			if p.folder == "" {
				p.folder = s.t.TempDir()
			}
			return p.folder, nil
		},
		OnDecision: func(d model.Decision) { p.history = append(p.history, d) },
	}, strategy)
	defer func() {
		if recovered := recover(); recovered != nil {
			err = core.Explain(recovered, debug.Stack())
		}
	}()
	p.net = core.Network()
	if err := errors.Join(core.Start(), errors.Join(warnings...)); err != nil {
		return p, err
	}
	p.result, err = goengine.Run(context.Background(), core)
	return p, err
}

// describe words a decision as "a push 3 b": the node, the step, the object and
// the node that it concerns, if any.
func describe(g *model.Graph, d model.Decision) string {
	text := fmt.Sprintf("%s %s %d", g.Nodes[d.Node].Name, d.Kind, d.Object)
	if d.Peer >= 0 {
		text += " " + g.Nodes[d.Peer].Name
	}
	return text
}

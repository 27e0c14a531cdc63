package sim_test

import (
	"testing"

	"decider/internal/experiment"
	"decider/internal/model"
	"decider/internal/scenario"
	"decider/internal/session"
	_ "decider/strategies"
)

const reference = `
topology: {generator: locality, nodes: 50, producers: {count: 1}, consumers: {count: 20}}
workload: {rate: 100, duration: 800s}
`

func build(tb testing.TB, text, strategy string, set ...string) (experiment.Run, *model.Scenario) {
	tb.Helper()
	e, err := experiment.Parse("test", []byte(text), experiment.Overrides{Strategies: []string{strategy}, Set: set, IgnoreEnv: true})
	if err != nil {
		tb.Fatal(err)
	}
	sc, _, err := scenario.Build(e.Runs()[0])
	if err != nil {
		tb.Fatal(err)
	}
	return e.Runs()[0], sc
}

// BenchmarkRun is for profiling. `decider bench` has the ratios.
func BenchmarkRun(b *testing.B) {
	for _, c := range []struct {
		name, strategy string
		set            []string
	}{
		{"lce", "lce", nil}, {"cdbpc", "cdbpc", nil}, {"cpbsc", "cpbsc", nil}, {"ccmcm", "ccmcm", nil},
		{"flood", "lce", []string{"forwarding=flood", "workload.duration=50s"}},
	} {
		b.Run(c.name, func(b *testing.B) {
			run, sc := build(b, reference, c.strategy, c.set...)
			engine, _ := session.Prepare(b.Context(), "go", session.Options{})
			for b.Loop() {
				if _, err := engine.Run(b.Context(), sc, run, session.Taps{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

package bench

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"time"

	"decider/internal/input/experiment"
	"decider/internal/output/results"
	"decider/internal/session"
	"decider/internal/sweep"
)

// studied are seven baselines, and the schemes that need no declarations.
var studied = []string{"lce", "lcd", "probcache", "bernoulli", "cl4m", "betw", "edge", "cpbsc", "cdbpc", "ccmcm"}

func (b *Bench) twinRow() Measure {
	return alike(Row{Name: "twin", Measure: "a study of ten strategies on ndnSIM over the same by twin, with its recording", Min: 6},
		b.study(experiment.ScenarioEngine), b.study(experiment.TwinEngine))
}

// study times a study of the scenario with stock applications, one run at a time and into an empty folder.
func (b *Bench) study(engine string) side {
	return side{take: func(ctx context.Context) (s sample, err error) {
		runs, err := b.studyRuns(ctx, engine)
		if err != nil {
			return s, err
		}
		dir, err := os.MkdirTemp(b.scratch, "results-")
		if err != nil {
			return s, err
		}
		folder, err := results.Open(ctx, dir, func(string) {})
		if err != nil {
			return s, err
		}
		defer folder.Close()
		began := time.Now()
		prepared, err := sweep.Prepare(ctx, runs, sweep.Options{Jobs: 1, Session: session.Options{Deadline: session.DefaultDeadline}})
		if err != nil {
			return s, err
		}
		records, err := prepared.Run(ctx, folder, sweep.Storage{})
		s.amount, s.unit, s.done = time.Since(began).Seconds(), "s", "digests"
		for _, r := range records {
			s.done += " " + r.Result.Summary.Digest
		}
		return s, err
	}}
}

func (b *Bench) studyRuns(ctx context.Context, engine string) ([]experiment.Run, error) {
	if err := b.compileScenario(ctx); err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp(b.scratch, "study-")
	if err != nil {
		return nil, err
	}
	text, err := json.Marshal(map[string]any{
		"engine": engine, "strategies": studied,
		"scenario": map[string]any{"command": []string{b.scenario, fmt.Sprint("--seconds=", 150*b.Scale)}, "dir": dir},
	})
	if err != nil {
		return nil, err
	}
	e, err := experiment.Parse("the study", text, experiment.Overrides{IgnoreEnv: true})
	if err != nil {
		return nil, err
	}
	return e.Runs(), nil
}

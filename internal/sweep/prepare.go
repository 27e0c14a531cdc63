package sweep

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"

	"decider/internal/engine/takeover"
	"decider/internal/input/experiment"
	"decider/internal/output/report"
	"decider/internal/session"
)

// prepare finds bad input, and only then sets up the engines, which may mean
// compiling.
func (r *Runner) prepare(ctx context.Context, runs []experiment.Run) error {
	if err := r.check(ctx, runs); err != nil {
		return err
	}
	programs := map[string]bool{}
	for _, run := range runs {
		var err error
		if run.IsScenario() {
			err = r.prepareScenario(ctx, run, programs)
		} else {
			_, err = r.Engine(ctx, run.Engine)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// prepareScenario compiles for a study's program here, and not in each of a cluster's tasks.
// It also reads standard input, which all the runs get.
func (r *Runner) prepareScenario(ctx context.Context, run experiment.Run, prepared map[string]bool) error {
	scenario, err := run.Scenario()
	if err != nil || len(scenario.Command) == 0 {
		return err
	}
	if input := r.Session.Input; input != nil {
		r.Session.Input = nil
		r.Session.InputText, err = input.Whole(ctx)
		if errors.Is(err, session.ErrSilent) {
			r.Warn(err.Error())
		} else if err != nil {
			return err
		}
	}
	program, err := scenario.Program()
	if err != nil || prepared[program] {
		return err
	}
	prepared[program] = true
	return takeover.Prepare(ctx, program, r.Session.Takeover(nil))
}

// check builds one world for each set of settings. They are dropped again, so
// that a sweep's memory does not grow with its length.
func (r *Runner) check(ctx context.Context, runs []experiment.Run) error {
	var firsts []experiment.Run
	seen := map[string]bool{}
	for _, run := range runs {
		if id := fmt.Sprint(run.Settings); !seen[id] && !run.IsScenario() {
			seen[id] = true
			firsts = append(firsts, run)
		}
	}
	// Under Slurm, Jobs counts the cluster's tasks and not this machine's.
	here := Options{Jobs: min(r.Jobs, runtime.GOMAXPROCS(0))}
	// The first error in the file's order is the one to tell, not the first to be met.
	errs := make([]error, len(firsts))
	_ = here.Each(ctx, len(firsts), func(_ context.Context, i int) error {
		_, errs[i] = r.build(firsts[i])
		return errs[i]
	})
	for i, err := range errs {
		if err != nil && len(firsts[i].Swept) > 0 {
			return fmt.Errorf("at %s: %w", report.Point(firsts[i].Swept), err)
		}
		if err != nil {
			return err
		}
	}
	return interrupted(ctx)
}

// warnOfTextFiles finds parameters that name a file without being declared to.
func (r *Runner) warnOfTextFiles(strategy experiment.Strategy) {
	for name, value := range strategy.Params {
		path, _ := value.(string)
		if !strings.ContainsAny(path, "./") || slices.Contains(strategy.Files, path) {
			continue
		}
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			r.Warn(fmt.Sprintf("strategy %s: parameter %s names a file, but a change in that file will not make stored runs stale; "+
				"if the strategy reads it, give the field the type decisions.File", strategy.Name, name))
		}
	}
}

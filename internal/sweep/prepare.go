package sweep

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"

	"decider/internal/input/experiment"
	"decider/internal/output/report"
)

// prepare finds bad input, and only then sets up the engines, which may mean
// compiling.
func (r *Runner) prepare(ctx context.Context, runs []experiment.Run) error {
	if err := r.check(ctx, runs); err != nil {
		return err
	}
	for _, run := range runs {
		if run.IsScenario() {
			continue
		}
		if _, err := r.Engine(ctx, run.Engine); err != nil {
			return err
		}
	}
	return nil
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

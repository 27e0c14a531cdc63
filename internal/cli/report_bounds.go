package cli

import (
	"context"
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"decider/internal/input/experiment"
	"decider/internal/output/report"
	"decider/internal/output/results"
	"decider/internal/world"
	"decider/internal/world/bound"
)

// maxUnaskedBounds keeps a large study from waiting minutes for lines that nobody asked for.
const maxUnaskedBounds = 1000

// retransmitted depends on which strategies have run, and so is worked out each time.
const retransmitted = "a retransmission can find the copy that its own request left"

// keepBounds works out the bounds that the folder lacks for these runs. It has to
// follow the runs at once, while their input files are as the runs read them.
func (a *app) keepBounds(ctx context.Context, folder *results.Folder, records []results.Record) {
	if err := addBounds(ctx, folder.Dir, records); err != nil {
		a.warn("no bounds are drawn: " + err.Error())
	}
}

func addBounds(ctx context.Context, dir string, records []results.Record) error {
	// A damaged file is replaced, since all that it held can be worked out again.
	before, _ := report.KeptBounds(dir)
	figures, err := report.KeptFigures(dir)
	if err != nil {
		return err
	}
	worlds := groupByWorld(records)
	if len(worlds) > maxUnaskedBounds && !slices.ContainsFunc(figures.Draw, func(f experiment.Figure) bool { return len(f.Bounds) > 0 }) {
		return nil
	}
	found := make([]report.Bound, len(worlds))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, runs := range worlds {
		group.Go(func() error {
			var known bool
			found[i], known = before.ByRun[runs[0].Fingerprint]
			if (!known || found[i].Why == retransmitted) && ctx.Err() == nil {
				found[i] = boundOf(runs[0].Run)
			}
			return nil
		})
	}
	_ = group.Wait()
	after := report.Bounds{ByRun: map[string]report.Bound{}}
	for i, runs := range worlds {
		if found[i].HitRatios != nil && slices.ContainsFunc(runs, func(r *results.Record) bool { return !bound.Holds(r.Result.Summary) }) {
			found[i] = report.Bound{Why: retransmitted}
		}
		if found[i].HitRatios != nil {
			after.Assumes = bound.Assumes
		} else if found[i].Why == "" {
			continue // the command was interrupted
		}
		for _, r := range runs {
			after.ByRun[r.Fingerprint] = found[i]
		}
	}
	return report.KeepBounds(dir, after)
}

// groupByWorld puts together the runs that differ only in strategy.
func groupByWorld(records []results.Record) (worlds [][]*results.Record) {
	places := map[string]int{}
	for i, r := range records {
		id := fmt.Sprint(r.Run.Seed, r.Run.Settings)
		if _, ok := places[id]; !ok {
			places[id], worlds = len(worlds), append(worlds, nil)
		}
		worlds[places[id]] = append(worlds[places[id]], &records[i])
	}
	return worlds
}

func boundOf(run experiment.Run) report.Bound {
	if run.IsScenario() {
		return report.Bound{Why: "a scenario of your own makes requests whose popularity is not known"}
	}
	built, _, err := world.Build(run)
	if err != nil {
		return report.Bound{Why: err.Error()}
	}
	b, err := bound.Of(built)
	if err != nil {
		return report.Bound{Why: err.Error()}
	}
	ratios := map[string]float64{experiment.BoundOnPath: b.OnPath, experiment.BoundAnywhere: b.Anywhere}
	if b.LoneLRU > 0 {
		ratios[experiment.BoundChe] = b.LoneLRU
	}
	return report.Bound{HitRatios: ratios}
}

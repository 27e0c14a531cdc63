package papers

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"decider/internal/engine/session"
	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/sweep"
	"decider/internal/world"
)

// lab performs one paper's runs, each once however many claims and readings need it.
type lab struct {
	*paper
	options Options
	seeds   []uint64
	// parsed holds each point's runs, one for each strategy.
	parsed map[string][]template
	// results holds each template's results, in the order of seeds.
	results map[string][]metrics.Result
}

// template is a run but for its seed. Overrides that come to the same run have the same id.
type template struct {
	experiment.Run
	id string
}

func newLab(p *paper, o Options, firstSeed, seeds int) *lab {
	l := &lab{paper: p, options: o, parsed: map[string][]template{}, results: map[string][]metrics.Result{}}
	for i := range seeds {
		l.seeds = append(l.seeds, uint64(firstSeed+i))
	}
	return l
}

// overridesOf lays a term's point over the variant, and that over the quick size.
func (l *lab) overridesOf(v variant, t term) overrides {
	if l.options.Quick {
		return l.Quick.with(v.Set).with(t.at)
	}
	return v.Set.with(t.at)
}

func (l *lab) parse(set overrides) error {
	key := fmt.Sprint(set)
	if l.parsed[key] != nil {
		return nil
	}
	e, err := experiment.Parse(l.scheme+".yaml", l.experiment,
		experiment.Overrides{Engine: l.options.Engine, Seeds: 1, Set: set, NoSweep: true, IgnoreEnv: true})
	if err != nil {
		return err
	}
	for _, run := range e.Runs() {
		id, err := json.Marshal(run)
		if err != nil {
			return err
		}
		l.parsed[key] = append(l.parsed[key], template{run, string(id)})
	}
	return nil
}

// templateOf is for a term that has been given to perform.
func (l *lab) templateOf(v variant, t term) template {
	run := l.parsed[fmt.Sprint(l.overridesOf(v, t))][slices.Index(l.strategies, t.strategy)]
	if v.Hosts {
		run.id += " with hosts"
	}
	return run
}

func (l *lab) runsOf(t template) []experiment.Run {
	runs := make([]experiment.Run, len(l.seeds))
	for i, seed := range l.seeds {
		runs[i] = t.Run
		runs[i].Seed = seed
	}
	return runs
}

// perform does the runs that the terms need and that have not been done.
func (l *lab) perform(ctx context.Context, v variant, terms []term) error {
	var missing []template
	direct := map[string]bool{}
	for _, t := range terms {
		if err := l.parse(l.overridesOf(v, t)); err != nil {
			return err
		}
		run := l.templateOf(v, t)
		done := l.results[run.id]
		direct[run.id] = direct[run.id] || v.Hosts || measures[t.metric].perNode
		lacking := done == nil || (direct[run.id] && done[0].Nodes == nil)
		if lacking && !slices.ContainsFunc(missing, func(m template) bool { return m.id == run.id }) {
			missing = append(missing, run)
		}
	}
	if out := l.options.Batch.Stderr; out != nil && len(missing) > 0 {
		fmt.Fprintf(out, "%s: %d runs\n", strings.TrimSuffix(l.scheme+", "+v.Name, ", "), len(missing)*len(l.seeds))
	}
	var batched []template
	for _, t := range missing {
		if !direct[t.id] {
			batched = append(batched, t)
		} else if err := l.performDirectly(ctx, t, v.Hosts); err != nil {
			return err
		}
	}
	return l.performBatch(ctx, batched)
}

func (l *lab) performBatch(ctx context.Context, templates []template) error {
	var runs []experiment.Run
	for _, t := range templates {
		runs = append(runs, l.runsOf(t)...)
	}
	records, err := sweep.Run(ctx, runs, l.options.Batch)
	if err != nil {
		return err
	}
	for i, record := range records {
		id := templates[i/len(l.seeds)].id
		l.results[id] = append(l.results[id], metrics.Result{Summary: record.Result.Summary})
	}
	return nil
}

// performDirectly does what a batch cannot: it keeps each node's figures, and may
// change the scenario.
func (l *lab) performDirectly(ctx context.Context, t template, hosts bool) error {
	o := l.options.Batch
	o.Session.Progress = cmp.Or(o.Stderr, io.Discard)
	engine, err := session.Prepare(ctx, t.Engine, o.Session)
	if err != nil {
		return err
	}
	results := make([]metrics.Result, len(l.seeds))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(cmp.Or(o.Jobs, runtime.GOMAXPROCS(0)))
	for i, run := range l.runsOf(t) {
		group.Go(func() error {
			sc, _, err := world.Build(run)
			if err != nil {
				return err
			}
			if hosts {
				sc = withHosts(*sc)
			}
			result, err := engine.Run(ctx, sc, run, session.Taps{})
			if err != nil {
				return fmt.Errorf("%s on %s, seed %d: %w", run.Strategy.Label, run.Engine, run.Seed, err)
			}
			if results[i] = *result; hosts {
				results[i].Summary.Hops -= accessLink // it was crossed, and is not to count twice
			}
			return nil
		})
	}
	l.results[t.id] = results
	return group.Wait()
}

// values returns a performed term's value for each seed.
func (l *lab) values(v variant, t term) []float64 {
	results := l.results[l.templateOf(v, t).id]
	values := make([]float64, len(results))
	for i := range results {
		values[i] = measures[t.metric].of(&results[i])
	}
	return values
}

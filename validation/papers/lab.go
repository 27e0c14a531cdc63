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

	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/model"
	"decider/internal/session"
	"decider/internal/world"
)

// lab performs one paper's runs, each once however many claims and readings need it.
type lab struct {
	*paper
	options Options
	seeds   []uint64
	// kept holds earlier commands' results. It may be nil.
	kept *runFile
	// parsed holds each point's runs, one for each strategy.
	parsed map[string][]template
	// results holds each template's results, for as many of the first seeds as were needed.
	results map[string][]*metrics.Result
}

// template is a run but for its seed. Overrides that come to the same run have the same id.
type template struct {
	experiment.Run
	id string
}

func (t template) seeded(seed uint64) experiment.Run {
	t.Seed = seed
	return t.Run
}

func newLab(p *paper, o Options, firstSeed, seeds int) *lab {
	l := &lab{paper: p, options: o, parsed: map[string][]template{}, results: map[string][]*metrics.Result{}}
	for i := range seeds {
		l.seeds = append(l.seeds, uint64(firstSeed+i))
	}
	return l
}

func (l *lab) seedsOf(r reading) []uint64 {
	return l.seeds[:min(len(l.seeds), cmp.Or(r.seeds, len(l.seeds)))]
}

// overridesOf lays a point over the reading, and the quick size over both.
func (l *lab) overridesOf(r reading, at point) overrides {
	set := r.Set.with(at.set).with(r.Settings[at.name])
	if l.options.Quick {
		return set.with(l.Quick)
	}
	return set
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
func (l *lab) templateOf(r reading, t term) template {
	return l.parsed[fmt.Sprint(l.overridesOf(r, t.at))][slices.Index(l.strategies, t.strategy)]
}

// perform does the runs that the terms need and that have not been done.
func (l *lab) perform(ctx context.Context, r reading, terms []term) error {
	var runs []experiment.Run
	var results []*metrics.Result
	for _, t := range terms {
		if err := l.parse(l.overridesOf(r, t.at)); err != nil {
			return err
		}
		run := l.templateOf(r, t)
		for _, seed := range l.seedsOf(r)[min(len(l.results[run.id]), len(l.seedsOf(r))):] {
			result := new(metrics.Result)
			runs, results, l.results[run.id] = append(runs, run.seeded(seed)), append(results, result), append(l.results[run.id], result)
		}
	}
	if len(runs) == 0 {
		return nil
	}
	o := l.options.Batch
	o.Session.Progress = cmp.Or(o.Stderr, io.Discard)
	fmt.Fprintf(o.Session.Progress, "%s: %d runs\n", strings.TrimSuffix(l.scheme+", "+r.Name, ", "), len(runs))
	engine, err := session.Prepare(ctx, l.options.Engine, o.Session)
	if err != nil {
		return err
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(cmp.Or(o.Jobs, runtime.GOMAXPROCS(0)))
	for i, run := range runs {
		group.Go(func() (err error) {
			*results[i], err = l.kept.resultOf(run, engine.Version(), o.Session, func() (metrics.Result, error) { return simulate(ctx, engine, run) })
			return err
		})
	}
	return group.Wait()
}

// simulate keeps of a result only what a measure can need.
func simulate(ctx context.Context, engine *session.Engine, run experiment.Run) (metrics.Result, error) {
	if err := context.Cause(ctx); err != nil {
		return metrics.Result{}, err
	}
	w, _, err := world.Build(run)
	if err != nil {
		return metrics.Result{}, err
	}
	result, err := engine.Run(ctx, w, run, session.Taps{})
	if err != nil {
		return metrics.Result{}, fmt.Errorf("%s on %s, seed %d: %w", run.Strategy.Label, run.Engine, run.Seed, err)
	}
	return metrics.Result{Summary: result.Summary, Nodes: result.Nodes}, nil
}

// values returns a performed term's value for each seed.
func (l *lab) values(r reading, t term) []float64 {
	var values []float64
	for _, result := range l.results[l.templateOf(r, t).id][:len(l.seedsOf(r))] {
		values = append(values, measures[cmp.Or(r.Metrics[t.metric], t.metric)].of(result))
	}
	return values
}

// ofWorlds works something out from each seed's world of a performed term.
func (l *lab) ofWorlds(r reading, t term, of func(*model.World) (float64, error)) ([]float64, error) {
	var values []float64
	for _, seed := range l.seedsOf(r) {
		w, _, err := world.Build(l.templateOf(r, t).seeded(seed))
		if err != nil {
			return nil, err
		}
		value, err := of(w)
		if err != nil {
			return nil, err
		}
		values = append(values, value)
	}
	return values, nil
}

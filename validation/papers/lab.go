package papers

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/model"
	"decider/internal/output/results"
	"decider/internal/sweep"
	"decider/internal/world"
)

// lab performs one paper's runs, each once however many claims and readings need it.
type lab struct {
	*paper
	options Options
	seeds   []uint64
	runner  *sweep.Runner
	// kept holds earlier commands' results. It may be nil.
	kept *results.Folder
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
	l := &lab{paper: p, options: o, runner: sweep.NewRunner(o.Batch), parsed: map[string][]template{}, results: map[string][]*metrics.Result{}}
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
	var awaited []*metrics.Result
	for _, t := range terms {
		if err := l.parse(l.overridesOf(r, t.at)); err != nil {
			return err
		}
		run := l.templateOf(r, t)
		for _, seed := range l.seedsOf(r)[min(len(l.results[run.id]), len(l.seedsOf(r))):] {
			result := new(metrics.Result)
			runs, awaited = append(runs, run.seeded(seed)), append(awaited, result)
			l.results[run.id] = append(l.results[run.id], result)
		}
	}
	if len(runs) == 0 {
		return nil
	}
	fmt.Fprintf(l.runner.Stderr, "%s: %d runs\n", strings.TrimSuffix(l.scheme+", "+r.Name, ", "), len(runs))
	if _, err := l.runner.Engine(ctx, l.options.Engine); err != nil {
		return err
	}
	return l.runner.Each(ctx, len(runs), func(ctx context.Context, i int) error {
		record, err := l.runner.Recall(ctx, l.kept, runs[i])
		// A measure needs no more, and there are thousands of runs.
		*awaited[i] = metrics.Result{Summary: record.Result.Summary, Nodes: record.Result.Nodes}
		return err
	})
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

package papers

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"decider/internal/batch"
	"decider/internal/experiment"
	"decider/internal/metrics"
	"decider/internal/scenario"
	"decider/internal/session"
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
	return l.parsed[fmt.Sprint(l.overridesOf(v, t))][slices.Index(l.strategies, t.strategy)]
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
	for _, t := range terms {
		if err := l.parse(l.overridesOf(v, t)); err != nil {
			return err
		}
		if run := l.templateOf(v, t); measures[t.metric].perNode && (l.results[run.id] == nil || l.results[run.id][0].Nodes == nil) {
			if err := l.performInDetail(ctx, run); err != nil {
				return err
			}
		}
	}
	var ids []string
	var runs []experiment.Run
	for _, t := range terms {
		if run := l.templateOf(v, t); l.results[run.id] == nil && !slices.Contains(ids, run.id) {
			ids, runs = append(ids, run.id), append(runs, l.runsOf(run)...)
		}
	}
	if len(runs) == 0 {
		return nil
	}
	if out := l.options.Batch.Stderr; out != nil {
		name := l.scheme
		if v.Name != "" {
			name += ", " + v.Name
		}
		fmt.Fprintf(out, "%s: %d runs\n", name, len(runs))
	}
	records, err := batch.Run(ctx, runs, l.options.Batch)
	if err != nil {
		return err
	}
	for i, record := range records {
		id := ids[i/len(l.seeds)]
		l.results[id] = append(l.results[id], metrics.Result{Summary: record.Result.Summary})
	}
	return nil
}

// performInDetail keeps each node's figures, which a batch drops.
func (l *lab) performInDetail(ctx context.Context, t template) error {
	engine, err := session.Prepare(ctx, t.Engine, l.options.Batch.Session)
	if err != nil {
		return err
	}
	l.results[t.id] = nil
	for _, run := range l.runsOf(t) {
		sc, _, err := scenario.Build(run)
		if err != nil {
			return err
		}
		result, err := engine.Run(ctx, sc, run, session.Taps{})
		if err != nil {
			return fmt.Errorf("%s on %s, seed %d: %w", run.Strategy.Label, run.Engine, run.Seed, err)
		}
		l.results[t.id] = append(l.results[t.id], *result)
	}
	return nil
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

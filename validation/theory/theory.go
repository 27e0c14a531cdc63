// Package theory holds the engines and the generators against known results. It
// serves `decider validate theory`, and is no API for other programs.
package theory

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/output/stats"
	"decider/internal/sweep"
	_ "decider/strategies" // lce, none and the replacement policies
	"decider/validation/internal/page"
)

const docsPart = "theory"

// Options say how the checks are run.
type Options struct {
	Engine string
	// Seeds is 0 for the usual number.
	Seeds       int
	Quick, JSON bool
	// Docs, if set, is a manual page whose generated part is rewritten.
	Docs  string
	Batch sweep.Options
}

// size returns the seeds of a check, and the requests that each measures.
func (o Options) size() (seeds, requests int) {
	if o.Quick {
		return cmp.Or(o.Seeds, 5), 100_000
	}
	return cmp.Or(o.Seeds, 10), 200_000
}

// check is one comparison with theory, and a line of the JSON output.
type check struct {
	Check     string         `json:"check"`
	Setting   string         `json:"setting"`
	Theory    float64        `json:"theory"`
	Ours      stats.Estimate `json:"ours"`
	Tolerance float64        `json:"tolerance"`
	Pass      bool           `json:"pass"`
}

func compare(name, setting string, theory float64, ours stats.Estimate, tolerance float64) check {
	return check{name, setting, theory, ours, tolerance, math.Abs(ours.Mean-theory) <= tolerance}
}

// Validate writes every check to out, and fails if one does.
func Validate(ctx context.Context, out io.Writer, o Options) error {
	var docs *page.Page
	if o.Docs != "" {
		var err error
		if docs, err = page.Open(o.Docs, docsPart); err != nil {
			return err
		}
	}
	var checks []check
	for _, group := range []func(context.Context, Options) ([]check, error){
		cacheChecks, twoLRUChecks, ttlChecks, idleChecks, queueChecks, transferChecks, generatorChecks,
	} {
		more, err := group(ctx, o)
		if err != nil {
			return err
		}
		checks = append(checks, more...)
	}
	if docs != nil {
		docs.Set(docsPart, summary(checks).Markdown())
		if err := docs.Save(); err != nil {
			return err
		}
	}
	return conclude(out, checks, o.JSON)
}

func conclude(out io.Writer, checks []check, asJSON bool) error {
	var failed []string
	for _, c := range checks {
		if !c.Pass {
			failed = append(failed, c.Check+", "+c.Setting)
		}
		if asJSON {
			if err := json.NewEncoder(out).Encode(c); err != nil {
				return err
			}
		}
	}
	if !asJSON {
		if err := table(checks).Print(out); err != nil {
			return err
		}
	}
	if len(failed) > 0 {
		return errors.New("these checks failed:\n  " + strings.Join(failed, "\n  "))
	}
	return nil
}

func table(checks []check) page.Table {
	t := page.Table{{"Check", "Setting", "Theory", "Ours", "Tolerance", "Result"}}
	for _, c := range checks {
		result := "FAIL"
		if c.Pass {
			result = "pass"
		}
		t = append(t, append(c.cells(), result))
	}
	return t
}

// summary has a row for each kind of check, with the setting that comes nearest to failing.
func summary(checks []check) page.Table {
	var names []string
	settings := map[string][]check{}
	for _, c := range checks {
		if settings[c.Check] == nil {
			names = append(names, c.Check)
		}
		settings[c.Check] = append(settings[c.Check], c)
	}
	t := page.Table{{"Check", "Worst setting", "Theory", "Ours", "Tolerance", "Settings passed"}}
	for _, name := range names {
		passed := 0
		for _, c := range settings[name] {
			if c.Pass {
				passed++
			}
		}
		worst := slices.MaxFunc(settings[name], func(a, b check) int { return cmp.Compare(a.toleranceUsed(), b.toleranceUsed()) })
		t = append(t, append(worst.cells(), fmt.Sprintf("%d/%d", passed, len(settings[name]))))
	}
	return t
}

func (c check) toleranceUsed() float64 { return math.Abs(c.Ours.Mean-c.Theory) / c.Tolerance }

func (c check) cells() []string {
	ours := fmt.Sprintf("%.4f", c.Ours.Mean)
	if c.Ours.Margin > 0 {
		ours += fmt.Sprintf(" ± %.4f", c.Ours.Margin)
	}
	return []string{c.Check, c.Setting, fmt.Sprintf("%.4f", c.Theory), ours, fmt.Sprintf("%.4f", c.Tolerance)}
}

func parse(file, engine string, seeds int) ([]experiment.Run, error) {
	e, err := experiment.Parse("theory.yaml", []byte(file), experiment.Overrides{Engine: engine, Seeds: seeds, IgnoreEnv: true})
	if err != nil {
		return nil, err
	}
	return e.Runs(), nil
}

// measure runs an experiment of one strategy, and estimates a metric over its seeds.
func measure(ctx context.Context, o Options, file string, seeds int, metric func(metrics.Summary) float64) (stats.Estimate, error) {
	estimates, err := measureEach(ctx, o, file, seeds, metric)
	if err != nil {
		return stats.Estimate{}, err
	}
	return estimates[0], nil
}

func measureEach(ctx context.Context, o Options, file string, seeds int, each ...func(metrics.Summary) float64) ([]stats.Estimate, error) {
	runs, err := parse(file, o.Engine, seeds)
	if err != nil {
		return nil, err
	}
	records, err := sweep.Run(ctx, runs, o.Batch)
	if err != nil {
		return nil, err
	}
	var estimates []stats.Estimate
	for _, metric := range each {
		values := make([]float64, len(records))
		for i, r := range records {
			values[i] = metric(r.Result.Summary)
		}
		estimates = append(estimates, stats.Mean(values))
	}
	return estimates, nil
}

// orZero lets a metric that a run left out fail its check.
func orZero(metric *float64) float64 {
	if metric == nil {
		return 0
	}
	return *metric
}

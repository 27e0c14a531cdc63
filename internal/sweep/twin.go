package sweep

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/output/results"
	"decider/internal/session"
	"decider/internal/twin"
	"decider/internal/twin/recording"
)

// followedRelease is the ndnSIM that twins have been held to.
const followedRelease = "2.9"

// Comparison is one run on both a scenario and its twin.
type Comparison struct {
	recording.Check
	Scenario results.Record
	Twin     twin.Outcome
}

// Record performs a job on a scenario, and records its twin into a folder that exists. It
// refuses a twin that is not fair. log, which may be nil, takes the decisions of the same run on
// the twin. Save the twin once it has been checked enough.
func (r *Runner) Record(ctx context.Context, job Job, dir string, log io.Writer) (*recording.Twin, Comparison, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, Comparison{}, err
	}
	var network json.RawMessage
	greet := job.Greet
	job.Greet = func(c session.Client, run *experiment.Run) (err error) {
		if network, err = c.Network(); err != nil || greet == nil {
			return err
		}
		return greet(c, run)
	}
	job.env = []string{recording.Variable + "=" + dir}
	record, err := r.Perform(ctx, job)
	if err != nil {
		return nil, Comparison{}, err
	}
	t, refusals, err := recording.Collect(dir, network)
	if err != nil {
		return nil, Comparison{}, err
	}
	if len(refusals) > 0 {
		return nil, Comparison{}, unfair(strings.Join(refusals, "; "), nil)
	}
	t.Seed = record.Run.Seed
	if !strings.Contains(record.EngineVersion, followedRelease) {
		t.Assumed = append(t.Assumed, fmt.Sprintf("%s forwards as ndnSIM %s does", record.EngineVersion, followedRelease))
	}
	c, err := r.compare(ctx, t, record, log)
	if err != nil {
		return nil, c, err
	}
	if why := twin.Unfair(&record.Result.Summary, &c.Twin.Result.Summary); why != "" {
		return nil, c, unfair(why, twin.Appraise(t, c.Twin.Departures).Reasons)
	}
	return t, c, nil
}

func unfair(why string, reasons []string) error {
	return fault.Inputf("%w: %s", recording.ErrUnfair, strings.Join(slices.Concat([]string{why}, reasons), "\n  - "))
}

// Check performs a job on a scenario, and the same run on its twin, to whose checks it adds.
func (r *Runner) Check(ctx context.Context, t *recording.Twin, job Job, log io.Writer) (Comparison, error) {
	record, err := r.Perform(ctx, job)
	if err != nil {
		return Comparison{}, err
	}
	return r.compare(ctx, t, record, log)
}

func (r *Runner) compare(ctx context.Context, t *recording.Twin, scenario results.Record, log io.Writer) (Comparison, error) {
	run := scenario.Run
	run.Engine = experiment.TwinEngine
	outcome, err := session.RunTwin(ctx, t, run, session.Taps{Log: log, Contents: scenario.HasContents}, r.Session)
	if err != nil {
		return Comparison{}, err
	}
	check := twin.Compare(run.Strategy.Label, &scenario.Result, outcome.Result)
	t.Checks = append(t.Checks, check)
	return Comparison{check, scenario, outcome}, nil
}

// onTwin does a run on the twin that it names, or on that of its program, and marks the record.
func (r *Runner) onTwin(ctx context.Context, job *Job, record *results.Record) (*metrics.Result, error) {
	scenario, err := job.Run.Scenario()
	if err != nil {
		return nil, err
	}
	dir, open := scenario.Twin, recording.Open
	if dir == "" {
		open = r.recordings.open
		recorded, done, err := r.recordingFor(ctx, job.Run, job.folder)
		if err != nil {
			return nil, err
		}
		defer done()
		dir, record.Read, job.runNumber = recorded.dir, recorded.Read, recorded.RunNumber
		for _, w := range recorded.Warnings {
			job.Taps.Warn(w)
		}
	}
	t, err := open(dir)
	if err != nil {
		return nil, fatal{err}
	}
	outcome, err := session.RunTwin(ctx, t, job.Run, job.Taps, r.Session)
	if err != nil {
		return nil, err
	}
	if scenario.Twin != "" && job.Run.Seed != t.Seed {
		job.Taps.Warn(fmt.Sprintf("the twin is one recording, of seed %d: other seeds change only the strategies' own random choices. "+
			"For intervals over the scenario's, run its study with --engine go", t.Seed))
	}
	record.Twin, record.EngineVersion = new(twin.Judge(t, outcome)), session.TwinVersion
	return outcome.Result, nil
}

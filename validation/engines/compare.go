// Package engines checks the simulators against the Go engine. It is behind
// `decider validate engines`, and its API is only for Decider itself.
package engines

import (
	"context"
	"fmt"
	"io"
	"math"
	"reflect"
	"strings"
	"time"

	"decider/internal/metrics"
	"decider/internal/session"
	"decider/internal/sweep"
)

// maxDelayGap is all that the engines may differ by, in each request.
const maxDelayGap = time.Microsecond

// Verdict is how one case came out on one simulator.
type Verdict struct {
	Case
	Engine       string  `json:"engine"`
	Pass         bool    `json:"pass"`
	EqualDigests bool    `json:"equal_digests"`
	Requests     int64   `json:"requests"`
	HitRatioGap  float64 `json:"hit_ratio_gap"`
	MeanDelayGap float64 `json:"mean_delay_gap"` // as a share
	// MaxDelayGap is the largest difference of one request's delay. A request that
	// only one engine answered counts with its whole delay.
	MaxDelayGap time.Duration `json:"max_delay_gap_ns"`
	// UnequalMetrics names the metrics that differ, other than times.
	UnequalMetrics []string `json:"unequal_metrics,omitempty"`
	Problem        string   `json:"problem,omitempty"`
}

// Pair is the Go engine and one simulator.
type Pair struct {
	Runner *sweep.Runner
	Name   string // the simulator's
	// Against, if set, is the strategy that the simulator runs in place of the
	// case's. It shows that the check can fail.
	Against string
}

type outcome struct {
	metrics.Summary
	delays map[uint32]time.Duration
}

// Compare runs the case on both engines. logs take their decisions, and may be nil.
func (p Pair) Compare(ctx context.Context, c Case, logs [2]io.Writer) Verdict {
	v := Verdict{Case: c, Engine: p.Name}
	other := c.Strategy
	if p.Against != "" {
		other = p.Against
	}
	a, err := c.run(ctx, p.Runner, "go", c.Strategy, logs[0])
	var b outcome
	if err == nil {
		b, err = c.run(ctx, p.Runner, p.Name, other, logs[1])
	}
	if err != nil {
		v.Problem = err.Error()
		return v
	}
	v.judge(a, b)
	return v
}

func (c Case) run(ctx context.Context, runner *sweep.Runner, engine, strategy string, log io.Writer) (outcome, error) {
	run, built, err := c.build(strategy)
	if err != nil {
		return outcome{}, err
	}
	run.Engine = engine
	delays := map[uint32]time.Duration{}
	taps := session.Taps{Log: log, OnRequestEnd: func(serial uint32, delay time.Duration) { delays[serial] = delay }}
	record, err := runner.Perform(ctx, sweep.Job{Run: run, World: built, Taps: taps})
	if err != nil {
		return outcome{}, fmt.Errorf("%s: %w", engine, err)
	}
	return outcome{record.Result.Summary, delays}, nil
}

func (v *Verdict) judge(a, b outcome) {
	v.Requests, v.EqualDigests = a.Requests, a.Digest == b.Digest
	v.HitRatioGap = math.Abs(a.HitRatio - b.HitRatio)
	if a.DelayMs != b.DelayMs {
		v.MeanDelayGap = math.Abs(a.DelayMs-b.DelayMs) / max(a.DelayMs, b.DelayMs)
	}
	for serial, delay := range a.delays {
		v.MaxDelayGap = max(v.MaxDelayGap, (delay - b.delays[serial]).Abs())
	}
	v.UnequalMetrics = unequalMetrics(a.Summary, b.Summary)
	switch {
	case !v.EqualDigests:
		v.Problem = "the digests differ"
	case v.UnequalMetrics != nil:
		v.Problem = "these differ: " + strings.Join(v.UnequalMetrics, ", ")
	case v.MaxDelayGap > maxDelayGap:
		v.Problem = fmt.Sprintf("a request's delay differs by %v", v.MaxDelayGap)
	default:
		v.Pass = true
	}
}

// unequalMetrics leaves out times, which have a tolerance, and what is no result.
func unequalMetrics(a, b metrics.Summary) (names []string) {
	for field, value := range reflect.ValueOf(a).Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		if strings.HasSuffix(name, "_ms") || name == "traffic" || name == "digest" || name == "round_trips" {
			continue
		}
		if !reflect.DeepEqual(value.Interface(), reflect.ValueOf(b).FieldByIndex(field.Index).Interface()) {
			names = append(names, name)
		}
	}
	return names
}

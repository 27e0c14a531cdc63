package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"decider/internal/output/decisionlog"
	"decider/internal/sweep"
	"decider/internal/twin"
	"decider/internal/twin/recording"
)

// twinMaker records a twin in its first job, and checks it in all.
type twinMaker struct {
	*sweep.Runner
	draft string

	twin       *recording.Twin
	checks     []twinCheck
	departures []string
}

type twinCheck struct {
	recording.Check
	Equal bool                    `json:"equal"`
	First *decisionlog.Difference `json:"first_difference,omitempty"`
}

func (m *twinMaker) add(ctx context.Context, job sweep.Job) error {
	paths := [2]string{filepath.Join(m.draft, "ndnsim.log.gz"), filepath.Join(m.draft, "twin.log.gz")}
	c, err := m.compare(ctx, job, paths)
	if err != nil {
		return err
	}
	check := twinCheck{Check: c.Check, Equal: c.Differences == nil}
	if c.Digest != c.Twin.Result.Summary.Digest {
		if check.First, _, err = decisionlog.Diff(paths[0], paths[1]); err != nil {
			return err
		}
	}
	if check.First != nil {
		check.First.Sides[0].Run, check.First.Sides[1].Run = "the scenario", "the twin"
	}
	m.checks = append(m.checks, check)
	for _, departure := range c.Twin.Departures {
		kind, _, _ := strings.Cut(departure, " (")
		if !slices.ContainsFunc(m.departures, func(d string) bool { return strings.Contains(d, kind) }) {
			m.departures = append(m.departures, fmt.Sprintf("under %s, %s", c.Strategy, departure))
		}
	}
	return nil
}

// compare leaves the decisions of the scenario and of the twin in the two files.
func (m *twinMaker) compare(ctx context.Context, job sweep.Job, paths [2]string) (c sweep.Comparison, err error) {
	var logs [2]*os.File
	for i, path := range paths {
		if logs[i], err = os.Create(path); err != nil {
			return c, err
		}
		defer func() { err = errors.Join(err, logs[i].Close()) }()
	}
	job.Taps.Log = logs[0]
	if m.twin == nil {
		m.twin, c, err = m.Record(ctx, job, m.draft, logs[1])
		return c, err
	}
	if c, err = m.Check(ctx, m.twin, job, logs[1]); err != nil {
		return c, fmt.Errorf("checking under %s: %w", job.Run.Strategy.Label, err)
	}
	return c, nil
}

func (m *twinMaker) printJSON(w io.Writer) error {
	return json.NewEncoder(w).Encode(struct {
		twin.Mark
		Checks []twinCheck `json:"checks"`
	}{twin.Appraise(m.twin, m.departures), m.checks})
}

func (m *twinMaker) print(w io.Writer, experimentFile string) error {
	var b strings.Builder
	for _, c := range m.checks {
		if c.Equal {
			fmt.Fprintf(&b, "%s: digest %s and all metrics are equal, over %d requests\n", c.Strategy, c.Digest, c.Requests)
			continue
		}
		fmt.Fprintf(&b, "%s: the results differ\n  %s\n\n", c.Strategy, strings.Join(c.Differences, "\n  "))
		if c.First != nil {
			fmt.Fprintf(&b, "%s\n", c.First)
		}
	}
	mark := twin.Appraise(m.twin, m.departures)
	fmt.Fprintf(&b, "The twin is %s", mark.Verdict)
	if len(mark.Reasons) == 0 {
		b.WriteString(".\n")
	} else {
		fmt.Fprintf(&b, ":\n  - %s\n", strings.Join(mark.Reasons, "\n  - "))
	}
	fmt.Fprintf(&b, "Run it with: decider run %s\n", shellWords([]string{experimentFile}))
	_, err := io.WriteString(w, b.String())
	return err
}

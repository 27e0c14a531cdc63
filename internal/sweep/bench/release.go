package bench

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"decider/internal/metrics"
)

// releaseSeconds makes a run long enough that starting and writing the report hardly count.
const releaseSeconds = 50_000

// releaseRow holds this program against another release's. Each runs as a user would run it.
func (b *Bench) releaseRow() Measure {
	other := func() (string, error) { return b.Release, nil }
	return alike(Row{Name: "release", Measure: "the go engine's time under lce over the other release's", Max: 0.8},
		b.program(os.Executable), b.program(other))
}

// program times `decider run` on the reference work, into an empty folder.
func (b *Bench) program(find func() (string, error)) side {
	return side{take: func(ctx context.Context) (sample, error) {
		program, err := find()
		if err != nil {
			return sample{}, err
		}
		args, err := b.referenceRun()
		if err != nil {
			return sample{}, err
		}
		var complaints bytes.Buffer
		cmd := exec.CommandContext(ctx, program, args...)
		cmd.Stderr = &complaints
		began := time.Now()
		printed, err := cmd.Output()
		took := time.Since(began)
		if err != nil {
			return sample{}, fmt.Errorf("%s: %w %s", program, err, bytes.TrimSpace(complaints.Bytes()))
		}
		var summary metrics.Summary
		if json.Unmarshal(printed, &summary) != nil || summary.Digest == "" {
			return sample{}, fmt.Errorf("%s printed no result of a run; is it a decider program?", program)
		}
		return sample{took.Seconds(), "s", "digest " + summary.Digest}, nil
	}}
}

// referenceRun writes the reference work into a new folder, and returns the arguments that run it.
func (b *Bench) referenceRun() ([]string, error) {
	scratch, err := b.folder()
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp(scratch, "release-")
	if err != nil {
		return nil, err
	}
	file := filepath.Join(dir, "reference.yaml")
	return []string{
		"run", file, "--engine", "go", "--strategy", "lce", "--seeds", "1", "--json", "--out", filepath.Join(dir, "results"),
		"--set", fmt.Sprintf("workload.duration=%gs", releaseSeconds*b.Scale),
	}, os.WriteFile(file, []byte(reference), 0o600)
}

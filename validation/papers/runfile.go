package papers

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/output/results"
)

// runFile is version 1 of the kept runs, one line of JSON for each. It is only read.
const runFile = "runs.jsonl"

type runLine struct {
	Version     int            `json:"version"`
	Fingerprint string         `json:"fingerprint"`
	Run         experiment.Run `json:"run"`
	Result      metrics.Result `json:"result"`
}

// openRuns holds the results folder that keeps the papers' runs, so that an interrupted
// command resumes. The runs of a run file there join the others.
func openRuns(ctx context.Context, dir string, notify func(string)) (*results.Folder, error) {
	folder, err := results.Open(ctx, dir, notify)
	if err != nil {
		return nil, err
	}
	if err := adoptRunFile(folder); err != nil {
		folder.Close()
		return nil, err
	}
	return folder, nil
}

func adoptRunFile(folder *results.Folder) error {
	content, err := os.ReadFile(filepath.Join(folder.Dir, runFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for text := range bytes.Lines(content) {
		var line runLine
		if json.Unmarshal(text, &line) != nil || line.Version != 1 {
			continue // the run of a line that a crash has cut short is simply done again
		}
		entry := results.Pooled(line.Run, line.Fingerprint)
		if _, err := folder.Load(entry); err == nil {
			continue
		}
		if _, err := folder.Save(entry, results.Record{Run: line.Run, Result: line.Result}); err != nil {
			return err
		}
	}
	return err
}

package papers

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"sync"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/output/results"
	"decider/internal/session"
)

const runFileVersion = 1

// runFile keeps each finished run as a line of JSON, so that an interrupted command resumes.
type runFile struct {
	mu     sync.Mutex
	file   *os.File
	hashes results.Fingerprinter
	known  map[string]metrics.Result // by fingerprint
}

type runLine struct {
	Version     int            `json:"version"`
	Fingerprint string         `json:"fingerprint"`
	Run         experiment.Run `json:"run"`
	Result      metrics.Result `json:"result"`
}

func openRunFile(dir string) (*runFile, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fault.Inputf("%w", err)
	}
	file, err := os.OpenFile(filepath.Join(dir, "runs.jsonl"), os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, fault.Inputf("%w", err)
	}
	f := &runFile{file: file, known: map[string]metrics.Result{}}
	content, err := io.ReadAll(file)
	for text := range bytes.Lines(content) {
		// The run of a line that a crash has cut short is simply done again.
		if line := (runLine{}); json.Unmarshal(text, &line) == nil && line.Version == runFileVersion {
			f.known[line.Fingerprint] = line.Result
		}
	}
	if err == nil && len(content) > 0 && !bytes.HasSuffix(content, []byte("\n")) {
		_, err = file.WriteString("\n")
	}
	if err != nil {
		_ = file.Close()
		return nil, err
	}
	return f, nil
}

// resultOf performs the run, unless this very program has done so before. f may be nil.
func (f *runFile) resultOf(run experiment.Run, engine string, o session.Options, perform func() (metrics.Result, error)) (metrics.Result, error) {
	if f == nil {
		return perform()
	}
	f.mu.Lock()
	fingerprint, err := f.hashes.Of(run, engine, o.Lockstep, o.StockTimers)
	f.mu.Unlock()
	if result, ok := f.known[fingerprint]; ok || err != nil {
		return result, err
	}
	result, err := perform()
	if err != nil {
		return result, err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	return result, json.NewEncoder(f.file).Encode(runLine{runFileVersion, fingerprint, run, result})
}

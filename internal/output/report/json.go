package report

import (
	"encoding/json"

	"decider/internal/metrics"
	"decider/internal/output/results"
	"decider/internal/twin"
)

// JSONLine returns a run's line of `--json`, newline included.
func JSONLine(r results.Record) ([]byte, error) {
	swept := r.Run.Swept
	if swept == nil {
		swept = map[string]any{}
	}
	line, err := json.Marshal(struct {
		Strategy string         `json:"strategy"`
		Engine   string         `json:"engine"`
		Seed     uint64         `json:"seed"`
		Settings map[string]any `json:"settings"`
		Twin     *twin.Mark     `json:"twin,omitempty"`
		metrics.Shown
	}{r.Run.Strategy.Label, r.Run.Engine, r.Run.Seed, swept, r.Twin, r.Result.Summary.Shown()})
	return append(line, '\n'), err
}

// Package results keeps finished runs in a folder, and reads them back.
package results

import (
	"decider/internal/experiment"
	"decider/internal/metrics"
)

// FormatVersion is the version of the record files that this release writes.
const FormatVersion = 1

// Record is one finished run.
type Record struct {
	Format int            `json:"format"`
	Run    experiment.Run `json:"run"`
	// Order is the run's place in its experiment, which tables and plots follow.
	Order         int    `json:"order"`
	ToolVersion   string `json:"tool_version"`
	EngineVersion string `json:"engine_version"`
	// Fingerprint covers all that the result depends on: the run, the contents of
	// its input files and the code that decided.
	Fingerprint string         `json:"fingerprint"`
	WallSeconds float64        `json:"wall_seconds"`
	Result      metrics.Result `json:"result"`
}

// Package results keeps finished runs in a folder, and reads them back.
package results

import (
	"encoding/json"
	"errors"
	"os"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/twin"
)

// FormatVersion is the version of the record files that this release writes.
const FormatVersion = 1

// MaxWarnings keeps a warning that differs each time from burying all else.
const MaxWarnings = 20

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
	Fingerprint string  `json:"fingerprint"`
	WallSeconds float64 `json:"wall_seconds"`
	// Read holds the SHA-256 of each file that a user's scenario turned out to read,
	// and a Listing of each folder that it listed.
	Read map[string]string `json:"read,omitempty"`
	// RunNumber is ns-3's, if a user's scenario told it.
	RunNumber *uint64 `json:"run_number,omitempty"`
	// Twin is set where the run was on a twin of the scenario.
	Twin *twin.Mark `json:"twin,omitempty"`
	// Warnings are those that the run gave, up to MaxWarnings.
	Warnings []string `json:"warnings,omitempty"`
	// HasContents says that the result lists what the stores held at the end.
	HasContents bool           `json:"has_contents,omitempty"`
	Result      metrics.Result `json:"result"`

	// file is set where Result holds only the summary, and the rest stayed there.
	file string
}

// Detailed returns r with its time series, nodes and links. Records that come
// from a Folder leave those on disk, so that a large sweep fits in memory.
func (r Record) Detailed() (Record, error) {
	if r.file == "" {
		return r, nil
	}
	var whole Record
	if err := readVersioned(r.file, &whole, &whole.Format); err != nil {
		return Record{}, err
	}
	for _, l := range whole.Result.Links {
		if min(l.A, l.B) < 0 || int(max(l.A, l.B)) >= len(whole.Result.Nodes) {
			return Record{}, fault.Inputf("%s is %w: a link ends at no node", r.file, errDamaged)
		}
	}
	r.Result, r.Read, r.file = whole.Result, whole.Read, ""
	return r, nil
}

func (r Record) summarised(file string) Record {
	r.Result, r.Read, r.file = metrics.Result{Summary: r.Result.Summary}, nil, file
	return r
}

var errDamaged = errors.New("damaged, or not Decider's")

// readVersioned decodes a file into value, of which format is the version field.
func readVersioned(file string, value any, format *int) error {
	data, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	// Decoding goes on past a field of the wrong type, so a later version is seen as such.
	err = json.Unmarshal(data, value)
	switch {
	case *format > FormatVersion:
		return fault.Inputf("%s has format version %d, and this release reads up to version %d; use a later release, or another folder",
			file, *format, FormatVersion)
	case err == nil && *format < 1:
		err = errors.New("it has no format version")
	}
	if err != nil {
		return fault.Inputf("%s is %w: %w", file, errDamaged, err)
	}
	return nil
}

package cli

import (
	"time"

	"decider/internal/experiment"
	"decider/internal/metrics"
	"decider/internal/results"
	"decider/internal/session"
)

// hosted is a finished run of a user's own scenario that has yet to be stored.
type hosted struct {
	record results.Record
	log    *results.Draft // nil unless it was recorded
}

func hostRun(folder *results.Folder, run experiment.Run, record bool, carryOut func(session.Taps) (*metrics.Result, error)) (h hosted, err error) {
	var taps session.Taps
	if record {
		if h.log, err = folder.NewLog(results.Entry{Name: results.Name(run)}); err != nil {
			return h, err
		}
		taps.Log = h.log
	}
	began := time.Now()
	result, err := carryOut(taps)
	if err != nil {
		if record {
			h.log.Discard()
		}
		return h, err
	}
	h.record = results.Record{Run: run, EngineVersion: "ndnSIM 2.9", WallSeconds: time.Since(began).Seconds(), Result: *result}
	return h, nil
}

// keep stores the runs as the folder's experiment, and presents them.
func (a *app) keep(folder *results.Folder, runs []hosted, asJSON bool) error {
	var records []results.Record
	for _, h := range runs {
		records = append(records, h.record)
	}
	stored, err := folder.Store(records)
	for _, h := range runs {
		if h.log != nil {
			if err == nil {
				err = h.log.Commit()
			}
			h.log.Discard()
		}
	}
	if err != nil {
		return err
	}
	return a.present(folder, stored, asJSON)
}

package cli

import (
	"time"

	"decider/internal/engine/session"
	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/output/results"
)

// served is a finished run of a user's own scenario that has yet to be stored.
type served struct {
	record results.Record
	log    *results.Draft // nil unless it was recorded
}

func serveRun(folder *results.Folder, run experiment.Run, record bool, carryOut func(session.Taps) (*metrics.Result, error)) (s served, err error) {
	var taps session.Taps
	if record {
		if s.log, err = folder.NewLog(results.Entry{Name: results.Name(run)}); err != nil {
			return s, err
		}
		taps.Log = s.log
	}
	began := time.Now()
	result, err := carryOut(taps)
	if err != nil {
		if record {
			s.log.Discard()
		}
		return s, err
	}
	s.record = results.Record{Run: run, EngineVersion: "ndnSIM 2.9", WallSeconds: time.Since(began).Seconds(), Result: *result}
	return s, nil
}

// keep stores the runs as the folder's experiment, and presents them.
func (a *app) keep(folder *results.Folder, runs []served, asJSON bool) error {
	var records []results.Record
	for _, s := range runs {
		records = append(records, s.record)
	}
	stored, err := folder.Store(records)
	for _, s := range runs {
		if s.log != nil {
			if err == nil {
				err = s.log.Commit()
			}
			s.log.Discard()
		}
	}
	if err != nil {
		return err
	}
	return a.present(folder, stored, asJSON)
}

package sweep

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"

	"decider/internal/input/experiment"
	"decider/internal/output/results"
	"decider/internal/session"
)

// task is one run of a sweep, with its place in the results folder.
type task struct {
	Run   experiment.Run
	Entry results.Entry
	Order int
	Needs results.Needs
}

// entry counts in the switches that should leave results as they are: whoever sets
// one wants to see that for themselves, not to be handed the stored run.
func (r *Runner) entry(ctx context.Context, run experiment.Run) (results.Entry, error) {
	var engine any = append(ns3Variables(), base64.StdEncoding.EncodeToString(r.Session.InputText))
	if !run.IsScenario() {
		prepared, err := r.Engine(ctx, run.Engine)
		if err != nil {
			return results.Entry{}, err
		}
		engine = prepared.Version()
	}
	fingerprint, err := r.hashes.Of(run, engine, r.Session.Lockstep, r.Session.StockTimers, r.Session.NoSpeedups)
	return results.Entry{Name: results.Name(run), Fingerprint: fingerprint}, err
}

// performInto does one run and stores it, its record last: that thus never stands
// beside half a log, or half of the run's files.
func (r *Runner) performInto(ctx context.Context, folder *results.Folder, t task) (results.Record, error) {
	out, err := folder.NewOutputs(t.Entry.Name, t.Needs.Log)
	if err != nil {
		return results.Record{}, fatal{err}
	}
	defer out.Discard()
	record, err := r.Perform(ctx, Job{Run: t.Run, Outputs: out, Taps: session.Taps{Contents: t.Needs.Contents}, folder: folder})
	if err := out.LogErr(); err != nil {
		return record, fatal{err}
	}
	if err != nil && ctx.Err() == nil {
		if dir := out.KeepFailed(); dir != "" {
			err = fmt.Errorf("%w\nits files are in %s", err, dir)
		}
	}
	if err != nil {
		return record, err
	}
	if _, err := r.entry(ctx, t.Run); err != nil {
		return record, fatal{err}
	}
	if err := out.Commit(); err != nil {
		return record, fatal{err}
	}
	record.Order = t.Order
	record, err = folder.Save(t.Entry, record)
	if errors.As(err, new(*json.UnsupportedValueError)) {
		return record, err // a NaN is this run's fault alone
	}
	if err != nil {
		return record, fatal{err}
	}
	return record, nil
}

// Recall returns a run's whole record from a folder that holds runs of many experiments,
// and performs and stores the run if it is not there. With a nil folder it only performs it.
func (r *Runner) Recall(ctx context.Context, folder *results.Folder, run experiment.Run) (results.Record, error) {
	record, err := r.recall(ctx, folder, run)
	if err != nil {
		return record, fmt.Errorf("%s: %w", describe(run), err)
	}
	return record.Detailed()
}

func (r *Runner) recall(ctx context.Context, folder *results.Folder, run experiment.Run) (results.Record, error) {
	if folder == nil {
		return r.Perform(ctx, Job{Run: run})
	}
	entry, err := r.entry(ctx, run)
	if err != nil {
		return results.Record{}, err
	}
	entry = results.Pooled(run, entry.Fingerprint)
	if record, err := folder.Load(entry); err == nil {
		r.warnOf(record)
		return record, nil
	}
	return r.performInto(ctx, folder, task{Run: run, Entry: entry})
}

// Replace performs the jobs one after another, and makes those that finish the folder's
// experiment. It is for scenarios whose inputs are unknown, so no stored run can stand
// for one. It returns the stored runs and each job's error.
func (r *Runner) Replace(ctx context.Context, folder *results.Folder, jobs []Job, needs results.Needs) ([]results.Record, error) {
	var records []results.Record
	var outputs []*results.Outputs
	var failures []error
	for _, job := range jobs {
		out, err := folder.NewOutputs(results.Name(job.Run), needs.Log)
		if err != nil {
			return nil, err
		}
		defer out.Discard()
		job.Outputs, job.Taps.Contents = out, needs.Contents
		record, err := r.Perform(ctx, job)
		if err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", job.Run.Strategy.Label, err))
		} else {
			out.Rename(results.Name(record.Run)) // the scenario may have brought its own seed
			records, outputs = append(records, record), append(outputs, out)
		}
		if ctx.Err() != nil {
			break
		}
	}
	if len(records) == 0 {
		return nil, errors.Join(failures...)
	}
	stored, err := folder.Store(records)
	for i := 0; i < len(outputs) && err == nil; i++ {
		err = outputs[i].Commit()
	}
	if err != nil {
		return nil, errors.Join(append(failures, err)...)
	}
	return stored, errors.Join(failures...)
}

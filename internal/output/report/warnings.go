package report

import (
	"cmp"
	"fmt"
	"slices"

	"decider/internal/model"
	"decider/internal/output/results"
)

// noticeable is the share of requests from which losses are worth a warning. One
// retransmission after 2 s in this many requests moves a mean of 10 ms by 2 %.
const noticeable = 1e-4

// manyOriginHits is the share of requests from which hits that save no hop are shown apart.
const manyOriginHits = 0.01

// misleading says where a mean hides what happened.
func (s *study) misleading() []string {
	warnings := s.twinWarnings()
	if worst, n := s.worst(noticeable, func(s *summary) int64 { return s.Timeouts }); n > 0 {
		warnings = append(warnings, fmt.Sprintf(
			"requests timed out%s %d of %d under %s. Hops and delays cover only answered requests, so losing the distant ones improves them",
			s.runs(n), worst.Result.Summary.Timeouts, worst.Result.Summary.Requests, describe(worst)))
	}
	if worst, n := s.worst(noticeable, func(s *summary) int64 { return s.Drops }); n > 0 {
		warnings = append(warnings, fmt.Sprintf(
			"full queues, lossy links or outages dropped packets%s %d for %d requests under %s. A few retransmissions can outweigh the rest of a mean delay; see its percentiles",
			s.runs(n), worst.Result.Summary.Drops, worst.Result.Summary.Requests, describe(worst)))
	}
	if worst, n := s.worst(noticeable, lostPushes); n > 0 {
		warnings = append(warnings, fmt.Sprintf(
			"a stream lost packets%s %d under %s. A subscribed stream is not retransmitted, which flatters its delay beside one that is; compare the live losses too",
			s.runs(n), lostPushes(&worst.Result.Summary), describe(worst)))
	}
	if worst, n := s.worst(manyOriginHits, func(s *summary) int64 { return *cmp.Or(s.OriginHits, new(int64)) }); n > 0 {
		warnings = append(warnings, fmt.Sprintf(
			"the producer's own store answered%s %d of the %d hits under %s. These origin hits count in the hit ratio and save no hop; compare hops, or give producers no store",
			s.runs(n), *worst.Result.Summary.OriginHits, worst.Result.Summary.Hits, describe(worst)))
	}
	for _, group := range s.groups {
		if !slices.ContainsFunc(s.records, func(r results.Record) bool { return r.Result.Summary.Groups[group].Requests > 0 }) {
			warnings = append(warnings, fmt.Sprintf("group %s has no request in any run; check its prefixes and consumers, or its class's times", group))
		}
	}
	if i := slices.IndexFunc(s.records, func(r results.Record) bool { return r.Result.Summary.Requests == 0 }); i >= 0 {
		warnings = append(warnings, fmt.Sprintf("no request was measured under %s; the means leave such runs out", describe(&s.records[i])))
	}
	return warnings
}

// lostPushes counts a stream's losses, where it was subscribed to.
func lostPushes(s *summary) int64 {
	if s.StreamPushes == 0 {
		return 0
	}
	return *cmp.Or(s.Traffic[model.Live.String()].Timeouts, new(int64))
}

func (s *study) runWarnings() []string {
	var warnings []string
	for _, r := range s.records {
		for _, w := range r.Warnings {
			if len(warnings) < results.MaxWarnings && !slices.Contains(warnings, w) {
				warnings = append(warnings, w)
			}
		}
	}
	return warnings
}

// worst returns the run with the highest count for each request, and how many reach the least.
func (s *study) worst(least float64, count func(*summary) int64) (worst *results.Record, runs int) {
	highest := 0.0
	for i := range s.records {
		summary := &s.records[i].Result.Summary
		if share := ratio(count(summary), summary.Requests); share >= least {
			runs++
			if share > highest {
				worst, highest = &s.records[i], share
			}
		}
	}
	return worst, runs
}

// runs leads up to the worst of n runs.
func (s *study) runs(n int) string {
	if len(s.records) == 1 {
		return ":"
	}
	return fmt.Sprintf(" in %d of %d runs, most of all", n, len(s.records))
}

func describe(r *results.Record) string {
	text := fmt.Sprintf("%s, seed %d", r.Run.Strategy.Label, r.Run.Seed)
	if len(r.Run.Swept) > 0 {
		text += ", " + Point(r.Run.Swept)
	}
	return text
}

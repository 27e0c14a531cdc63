package report

import (
	"maps"
	"math"
	"slices"
	"unicode"
	"unicode/utf8"

	"decider/internal/metrics"
	"decider/internal/model"
	"decider/internal/output/figure"
	"decider/internal/output/results"
)

type (
	summary = metrics.Summary
	sample  = metrics.Sample
)

// metric is a figure of a run that tables and charts show.
type metric struct {
	key        string // in CSV files and file names
	field      string // in JSON, where that differs
	name, unit string
	decimals   int
	// better is +1 where more is better, -1 where less is, and 0 where it depends.
	better int
	// signed says that it may be negative.
	signed bool
	// value is NaN where a run has none.
	value func(*summary) float64
	// sample is nil where the metric has no time series. A sample of weight 0 has no value.
	sample func(*sample) (value, weight float64)
	merge  merging
	// group is the one of measure.groups whose requests it covers, if not all.
	group string
}

// merging is how neighbouring samples become one.
type merging uint8

const (
	weighted     merging = iota
	runningTotal         // each sample adds to all before it
	latest
)

var (
	hitRatio = metric{key: "hit_percent", field: "hit_ratio", name: "hit ratio", unit: "%", decimals: 2, better: +1,
		value:  func(s *summary) float64 { return ifAny(s.Requests, 100*s.HitRatio) },
		sample: func(s *sample) (float64, float64) { return 100 * s.HitRatio, float64(s.Requests) }}
	hops = metric{key: "hops", name: "hops", decimals: 3, better: -1,
		value:  func(s *summary) float64 { return ifAnswered(s, s.Hops) },
		sample: func(s *sample) (float64, float64) { return s.Hops, answered(s) }}
	delay = metric{key: "delay_ms", name: "delay", unit: "ms", decimals: 2, better: -1,
		value:  func(s *summary) float64 { return ifAnswered(s, s.DelayMs) },
		sample: func(s *sample) (float64, float64) { return s.DelayMs, answered(s) }}
	linkCost = metric{key: "link_cost", name: "link cost", decimals: 3, better: -1,
		value:  func(s *summary) float64 { return ifAnswered(s, s.LinkCost) },
		sample: func(s *sample) (float64, float64) { return s.LinkCost, answered(s) }}
	timeouts = metric{key: "timeout_percent", name: "timeouts", unit: "%", decimals: 2, better: -1,
		value: func(s *summary) float64 { return 100 * ratio(s.Timeouts, s.Requests) },
		sample: func(s *sample) (float64, float64) {
			return 100 * orAbsent(s.Timeouts) / float64(s.Requests), float64(s.Requests)
		}}
	requests   = metric{key: "requests", name: "requests", value: func(s *summary) float64 { return float64(s.Requests) }}
	originHits = metric{key: "origin_hit_percent", name: "origin hits", unit: "%", decimals: 2,
		value: func(s *summary) float64 { return ifAny(s.Requests, 100*orAbsent(s.OriginHits)/float64(s.Requests)) }}
	failedTransfers = metric{key: "failed_transfers", name: "failed transfers", decimals: 1, better: -1,
		value: func(s *summary) float64 { return orAbsent(s.FailedTransfers) }}
	liveLosses = metric{key: "live_loss_percent", name: "live losses", unit: "%", decimals: 2, better: -1,
		value: func(s *summary) float64 {
			live := s.Traffic[model.Live.String()]
			return ifAny(live.Requests, 100*orAbsent(live.Timeouts)/float64(live.Requests))
		}}
	drops = metric{key: "drops", name: "drops",
		value: func(s *summary) float64 { return float64(s.Drops) }}
	pitMean = metric{key: "pit_mean", name: "mean PIT", decimals: 2, better: -1,
		value: func(s *summary) float64 { return orAbsent(s.PITMean) }}
	pitPeak = metric{key: "pit_peak", name: "peak PIT", decimals: 1, better: -1,
		value: func(s *summary) float64 { return orAbsent(s.PITPeak) }}
	pitDrops = metric{key: "pit_drops", name: "PIT drops", decimals: 1, better: -1,
		value: func(s *summary) float64 { return orAbsent(s.PITDrops) }}
	packets = metric{key: "packets_per_request", name: "packets/request", decimals: 2, better: -1,
		value: func(s *summary) float64 {
			return ratio(s.InterestPackets+s.DataPackets+s.NackPackets+s.Notices, s.Requests)
		}}
	extraCopies = metric{key: "extra_copies_per_request", name: "extra copies/request", decimals: 3,
		value: func(s *summary) float64 { return ratio(s.Pushes+s.Prefetches, s.Requests) }}
	extraUsed = metric{key: "extra_copies_used_percent", name: "copies used", unit: "%", decimals: 1,
		value: func(s *summary) float64 { return 100 * ratio(s.PushesUsed+s.PrefetchesUsed, s.Pushes+s.Prefetches) }}

	serverLoad = metric{key: "server_load_percent", field: "server_load", name: "server load", unit: "%", decimals: 2, better: -1,
		value:  func(s *summary) float64 { return 100 * orAbsent(s.ServerLoad) },
		sample: func(s *sample) (float64, float64) { return 100 * orAbsent(s.ServerLoad), float64(s.Requests) }}
	byteHitRatio = metric{key: "byte_hit_percent", field: "byte_hit_ratio", name: "byte hit ratio", unit: "%", decimals: 2, better: +1,
		value: func(s *summary) float64 { return 100 * orAbsent(s.ByteHitRatio) }}
	interestHops = metric{key: "interest_hops", name: "Interest hops", decimals: 3, better: -1,
		value:  func(s *summary) float64 { return orAbsent(s.InterestHops) },
		sample: func(s *sample) (float64, float64) { return orAbsent(s.InterestHops), answered(s) }}
	stretch = metric{key: "stretch", name: "stretch", decimals: 3, better: -1,
		value: func(s *summary) float64 { return orAbsent(s.Stretch) }}
	diversity = metric{key: "diversity", name: "diversity", decimals: 3,
		value: func(s *summary) float64 { return orAbsent(s.Diversity) }}
	completion   = inMs("completion_ms", "completion", func(s *summary) *float64 { return s.CompletionMs })
	age          = inMs("age_ms", "age", func(s *summary) *float64 { return s.AgeMs })
	linkLoadMean = inMbps("link_load_mean", "mean link load", func(s *summary) *float64 { return s.LinkLoadMean })
	linkLoadPeak = inMbps("link_load_peak", "peak link load", func(s *summary) *float64 { return s.LinkLoadPeak })

	// further are the metrics that the page and summary.csv always have.
	further = []metric{
		serverLoad, byteHitRatio, interestHops, stretch,
		inMs("delay_p50_ms", "median delay", func(s *summary) *float64 { return s.DelayP50Ms }),
		inMs("delay_p95_ms", "p95 delay", func(s *summary) *float64 { return s.DelayP95Ms }),
		inMs("delay_p99_ms", "p99 delay", func(s *summary) *float64 { return s.DelayP99Ms }),
		diversity, linkLoadMean, linkLoadPeak,
	}
)

const mega = 1e6

func inMs(key, name string, of func(*summary) *float64) metric {
	return metric{key: key, name: name, unit: "ms", decimals: 2, better: -1, value: func(s *summary) float64 { return orAbsent(of(s)) }}
}

func inMbps(stem, name string, of func(*summary) *float64) metric {
	return metric{key: stem + "_mbps", field: stem + "_bps", name: name, unit: "Mbit/s", decimals: 3, better: -1,
		value: func(s *summary) float64 { return orAbsent(of(s)) / mega }}
}

func orAbsent[N int64 | float64](v *N) float64 {
	if v == nil {
		return math.NaN()
	}
	return float64(*v)
}

func ifAny(count int64, value float64) float64 {
	if count <= 0 {
		return math.NaN()
	}
	return value
}

func ratio(part, whole int64) float64 { return ifAny(whole, float64(part)/float64(whole)) }

// ifAnswered keeps a run in which nothing arrived from looking like the fastest.
func ifAnswered(s *summary, value float64) float64 { return ifAny(s.Answered(), value) }

func answered(s *sample) float64 { return float64(s.Answered()) }

func trafficDelay(kind string) metric {
	return metric{key: kind + "_delay_ms", field: "traffic." + kind + ".delay_ms", name: kind + " delay", unit: "ms", decimals: 2, better: -1,
		value:  func(s *summary) float64 { return ifAny(s.Traffic[kind].Answered(), s.Traffic[kind].DelayMs) },
		sample: func(s *sample) (float64, float64) { return entryIn(s.TrafficDelayMs, kind), answered(s) }}
}

func entryIn[N int64 | float64](m map[string]N, name string) float64 {
	if v, ok := m[name]; ok {
		return float64(v)
	}
	return math.NaN()
}

// metricsFor leaves out what would be zero throughout, or repeat another column.
func metricsFor(records []results.Record) []metric {
	anyRun := func(has func(*summary) bool) bool {
		return slices.ContainsFunc(records, func(r results.Record) bool { return has(&r.Result.Summary) })
	}
	shown := []metric{hitRatio, hops, delay}
	show := func(where func(*summary) bool, ms ...metric) {
		if anyRun(where) {
			shown = append(shown, ms...)
		}
	}
	kinds := map[string]metrics.TrafficStats{}
	for i := range records {
		maps.Copy(kinds, records[i].Result.Summary.Traffic)
	}
	for _, kind := range slices.Sorted(maps.Keys(kinds)) {
		show(func(*summary) bool { return len(kinds) > 1 }, trafficDelay(kind))
		show(func(s *summary) bool { return kind == model.Live.String() && s.Traffic[kind].Timeouts != nil }, liveLosses)
	}
	const points = 0.5 // the least difference between percentages that is worth a column
	show(func(s *summary) bool { return s.CompletionMs != nil }, completion)
	show(func(s *summary) bool { return s.FailedTransfers != nil }, failedTransfers)
	show(func(s *summary) bool { return originHits.value(s) >= 100*manyOriginHits }, originHits)
	show(func(s *summary) bool { return s.AgeMs != nil }, age)
	show(func(s *summary) bool { return math.Abs(byteHitRatio.value(s)-hitRatio.value(s)) > points }, byteHitRatio)
	show(func(s *summary) bool { return serverLoad.value(s)+hitRatio.value(s) > 100+points }, serverLoad)
	show(func(s *summary) bool {
		return s.InterestHops != nil && (s.Steered > 0 || *s.InterestHops > 1.05*s.Hops)
	}, interestHops)
	show(func(s *summary) bool { return s.LinkCost != 0 && math.Abs(s.LinkCost-s.Hops) > 1e-9 }, linkCost)
	show(func(s *summary) bool { return s.Timeouts > 0 }, timeouts)
	show(func(s *summary) bool { return s.Drops > 0 }, drops)
	show(func(s *summary) bool { return s.PITPeak != nil }, pitMean, pitPeak, pitDrops)
	show(func(s *summary) bool { return s.Notices+s.StreamPushes+s.Pushes+s.Prefetches > 0 }, packets)
	show(func(s *summary) bool { return s.Pushes+s.Prefetches > 0 }, extraCopies, extraUsed)
	return shown
}

func (m metric) heading() string {
	if m.unit == "" {
		return m.name
	}
	return m.name + " (" + m.unit + ")"
}

// axis is the metric's label in a figure.
func (m metric) axis() string {
	if m.key == hops.key {
		return "Hops (links per request)"
	}
	first, width := utf8.DecodeRuneInString(m.heading())
	if isOwn(m.key) {
		return m.heading()
	}
	return string(unicode.ToUpper(first)) + m.heading()[width:]
}

// possible returns the values that the metric can have.
func (m metric) possible() figure.Range {
	switch {
	case m.signed:
		return figure.Range{}
	case m.unit == "%":
		return figure.Range{High: 100}
	case m.key == diversity.key:
		return figure.Range{High: 1}
	}
	return figure.Range{High: math.Inf(1)}
}

// asDifference renames the unit: percentages differ by points.
func (m metric) asDifference() metric {
	if m.unit == "%" {
		m.unit = "points"
	}
	return m
}

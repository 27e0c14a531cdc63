package report

import (
	"maps"
	"math"
	"slices"
	"strings"

	"decider/internal/metrics"
	"decider/internal/output/results"
)

// metric is a figure of a run that tables and charts show.
type metric struct {
	key        string // in CSV files and file names
	name, unit string
	decimals   int
	// better is +1 where more is better, -1 where less is, and 0 where it depends.
	better int
	// value is NaN where a run has none.
	value func(*metrics.Summary) float64
	// sample is nil where the metric has no time series.
	sample func(*metrics.Sample) float64
}

var (
	hitRatio = metric{"hit_percent", "hit ratio", "%", 2, +1,
		func(s *metrics.Summary) float64 { return 100 * s.HitRatio },
		func(s *metrics.Sample) float64 { return 100 * s.HitRatio }}
	hops = metric{"hops", "hops", "", 3, -1,
		func(s *metrics.Summary) float64 { return ifAnswered(s, s.Hops) },
		func(s *metrics.Sample) float64 { return s.Hops }}
	delay = metric{"delay_ms", "delay", "ms", 2, -1,
		func(s *metrics.Summary) float64 { return ifAnswered(s, s.DelayMs) },
		func(s *metrics.Sample) float64 { return s.DelayMs }}
	linkCost = metric{"link_cost", "link cost", "", 3, -1,
		func(s *metrics.Summary) float64 { return ifAnswered(s, s.LinkCost) },
		func(s *metrics.Sample) float64 { return s.LinkCost }}
	timeouts = metric{"timeout_percent", "timeouts", "%", 2, -1,
		func(s *metrics.Summary) float64 { return 100 * ratio(s.Timeouts, s.Requests) }, nil}
	packets = metric{"packets_per_request", "packets/request", "", 2, -1,
		func(s *metrics.Summary) float64 {
			return ratio(s.InterestPackets+s.DataPackets+s.NackPackets, s.Requests)
		}, nil}
	extraCopies = metric{"extra_copies_per_request", "extra copies/request", "", 3, 0,
		func(s *metrics.Summary) float64 { return ratio(s.Pushes+s.Prefetches, s.Requests) }, nil}
	extraUsed = metric{"extra_copies_used_percent", "copies used", "%", 1, 0,
		func(s *metrics.Summary) float64 {
			return 100 * ratio(s.PushesUsed+s.PrefetchesUsed, s.Pushes+s.Prefetches)
		}, nil}
)

func ratio(part, whole int64) float64 {
	if whole == 0 {
		return math.NaN()
	}
	return float64(part) / float64(whole)
}

// ifAnswered keeps a run in which nothing arrived from looking like the fastest.
func ifAnswered(s *metrics.Summary, value float64) float64 {
	if s.Timeouts >= s.Requests {
		return math.NaN()
	}
	return value
}

func trafficDelay(kind string) metric {
	return metric{kind + "_delay_ms", kind + " delay", "ms", 2, -1,
		func(s *metrics.Summary) float64 {
			if t := s.Traffic[kind]; t.Requests > 0 {
				return t.DelayMs
			}
			return math.NaN()
		},
		func(s *metrics.Sample) float64 {
			if ms, ok := s.TrafficDelayMs[kind]; ok {
				return ms
			}
			return math.NaN()
		}}
}

// metricsFor leaves out what would be zero throughout, or repeat another column.
func metricsFor(records []results.Record) []metric {
	var costs, lost, signals, copies bool
	kinds := map[string]bool{}
	for i := range records {
		s := &records[i].Result.Summary
		costs = costs || (s.LinkCost != 0 && math.Abs(s.LinkCost-s.Hops) > 1e-9)
		lost = lost || s.Timeouts > 0
		signals = signals || s.Notices+s.StreamPushes > 0
		copies = copies || s.Pushes+s.Prefetches > 0
		for kind := range s.Traffic {
			kinds[kind] = true
		}
	}
	shown := []metric{hitRatio, hops, delay}
	if len(kinds) > 1 {
		for _, kind := range slices.Sorted(maps.Keys(kinds)) {
			shown = append(shown, trafficDelay(kind))
		}
	}
	if costs {
		shown = append(shown, linkCost)
	}
	if lost {
		shown = append(shown, timeouts)
	}
	if signals || copies {
		shown = append(shown, packets)
	}
	if copies {
		shown = append(shown, extraCopies, extraUsed)
	}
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
	return strings.ToUpper(m.name[:1]) + m.heading()[1:]
}

// asDifference renames the unit: percentages differ by points.
func (m metric) asDifference() metric {
	if m.unit == "%" {
		m.unit = "points"
	}
	return m
}

package report

import (
	"cmp"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"

	"decider/internal/fault"
	"decider/internal/metrics"
	"decider/internal/model"
	"decider/internal/output/results"
)

const (
	countersPrefix = "counters."
	gaugesPrefix   = "gauges."
)

func isOwn(key string) bool {
	return strings.HasPrefix(key, countersPrefix) || strings.HasPrefix(key, gaugesPrefix)
}

func counter(name string) metric {
	return metric{key: countersPrefix + name, name: name, decimals: 1, signed: true, merge: runningTotal,
		value:  func(s *summary) float64 { return entryIn(s.Counters, name) },
		sample: func(s *sample) (float64, float64) { return entryIn(s.Counters, name), 1 }}
}

func gauge(name string) metric {
	return metric{key: gaugesPrefix + name, name: name, decimals: significant, signed: true, merge: latest,
		value:  func(s *summary) float64 { return entryIn(s.Gauges, name) },
		sample: func(s *sample) (float64, float64) { return entryIn(s.Gauges, name), 1 }}
}

// ownMetrics lists the strategies' counters, and then their gauges.
func ownMetrics(records []results.Record) []metric {
	counters, gauges := map[string]int64{}, map[string]float64{}
	fell := map[string]bool{}
	for i := range records {
		for name, n := range records[i].Result.Summary.Counters {
			counters[name], fell[name] = n, fell[name] || n < 0
		}
		maps.Copy(gauges, records[i].Result.Summary.Gauges)
	}
	var own []metric
	for _, name := range slices.Sorted(maps.Keys(counters)) {
		own = append(own, counter(name))
		own[len(own)-1].signed = fell[name]
	}
	for _, name := range slices.Sorted(maps.Keys(gauges)) {
		own = append(own, gauge(name))
	}
	return own
}

// zeroUnusedCounters gives each run of a strategy all the counters that any has. A
// strategy may make a counter at its first count, and a mean has to cover the other seeds too.
func zeroUnusedCounters(records []results.Record) {
	names := map[string]map[string]int64{}
	for _, r := range records {
		for name := range r.Result.Summary.Counters {
			if names[r.Run.Strategy.Label] == nil {
				names[r.Run.Strategy.Label] = map[string]int64{}
			}
			names[r.Run.Strategy.Label][name] = 0
		}
	}
	for i, r := range records {
		if all := names[r.Run.Strategy.Label]; len(all) > len(r.Result.Summary.Counters) {
			all = maps.Clone(all)
			maps.Copy(all, r.Result.Summary.Counters)
			records[i].Result.Summary.Counters = all
		}
	}
}

// field is any number of a run's JSON line, as it stands there.
func field(key string) metric {
	return metric{key: key, name: strings.NewReplacer("_", " ", ".", " ").Replace(key), decimals: significant,
		value: func(s *summary) float64 {
			value := math.NaN()
			flatten("", reflect.ValueOf(*s), func(name string, v any) {
				n := reflect.ValueOf(v)
				if name == key && v != nil {
					value = n.Convert(reflect.TypeFor[float64]()).Float()
				}
			})
			return value
		}}
}

// metricNamed finds a metric by its name in JSON lines or in summary.csv.
func metricNamed(name string) (metric, error) {
	if own, ok := strings.CutPrefix(name, countersPrefix); ok && own != "" {
		return counter(own), nil
	}
	if own, ok := strings.CutPrefix(name, gaugesPrefix); ok && own != "" {
		return gauge(own), nil
	}
	if inGroup, ok := strings.CutPrefix(name, groupsPrefix); ok {
		return groupMetricNamed(inGroup)
	}
	all := slices.Concat(further, []metric{originHits, failedTransfers, liveLosses, hitRatio, hops, delay, linkCost, timeouts, drops, packets, extraCopies, extraUsed, completion, age})
	every := summary{Traffic: map[string]metrics.TrafficStats{}, HitsByTier: map[string]int64{}}
	for traffic := range model.TrafficTypes {
		kind := model.Traffic(traffic).String()
		all, every.Traffic[kind] = append(all, trafficDelay(kind)), metrics.TrafficStats{}
	}
	for _, tier := range []string{model.TierDevice, model.TierStation, model.TierCore} {
		every.HitsByTier[tier] = 0
	}
	flatten("", reflect.ValueOf(every), func(key string, v any) {
		if _, isText := v.(string); !isText {
			all = append(all, field(key))
		}
	})
	var known []string
	for _, m := range all {
		if strings.EqualFold(name, m.key) || (m.field != "" && strings.EqualFold(name, m.field)) {
			return m, nil
		}
		known = append(known, cmp.Or(m.field, m.key))
	}
	slices.Sort(known)
	return metric{}, fault.Inputf("%w (a strategy's own is %sNAME or %sNAME)", fault.Unknown("metric", name, slices.Compact(known)), countersPrefix, gaugesPrefix)
}

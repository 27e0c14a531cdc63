package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"

	"decider/internal/metrics"
	"decider/internal/output/results"
)

const (
	groupsPrefix = "groups."
	// maxDrawnGroups bounds the groups that get figures unasked.
	maxDrawnGroups = 4
)

func groupsIn(records []results.Record) []string {
	groups := map[string]metrics.GroupStats{}
	for i := range records {
		maps.Copy(groups, records[i].Result.Summary.Groups)
	}
	return slices.Sorted(maps.Keys(groups))
}

// ofRequests reports whether a group has the metric, which those of links and stores it does not.
func (m metric) ofRequests() bool {
	found := m.key == timeouts.key || m.key == originHits.key
	flatten("", reflect.ValueOf(metrics.GroupStats{}), func(name string, _ any) { found = found || name == cmp.Or(m.field, m.key) })
	return found
}

// in returns the metric for one group's requests.
func (m metric) in(group string) metric {
	value, prefix := m.value, groupsPrefix+group+"."
	m.group, m.key, m.name = group, prefix+m.key, m.name+" of "+group
	if m.field != "" {
		m.field = prefix + m.field
	}
	m.value = func(s *summary) float64 {
		stats, has := s.Groups[group]
		if !has {
			return math.NaN()
		}
		return value(new(stats.Summary()))
	}
	return m
}

// groupMetricNamed takes what follows groupsPrefix.
func groupMetricNamed(name string) (metric, error) {
	group, inner, _ := strings.Cut(name, ".")
	if inner == "" {
		return metric{}, fmt.Errorf("name one of the group's metrics, as in %s%s.hit_ratio", groupsPrefix, group)
	}
	m, err := metricNamed(inner)
	if err == nil && !m.ofRequests() {
		err = fmt.Errorf("a group has the metrics of requests, and %s is none", inner)
	}
	return m.in(strings.ToLower(group)), err
}

// eachGroups returns, group by group, those of the metrics that groups have.
func eachGroups(groups []string, ms ...metric) (all []metric) {
	for _, group := range groups {
		for _, m := range ms {
			if m.ofRequests() {
				all = append(all, m.in(group))
			}
		}
	}
	return all
}

func (s *study) drawnOfGroups() []metric {
	return eachGroups(s.groups[:min(len(s.groups), maxDrawnGroups)], hitRatio, hops, delay)
}

// groupTable is the summary once more for each group.
func (s *study) groupTable() (t table) {
	shown := slices.DeleteFunc(slices.Concat([]metric{requests}, s.metrics), func(m metric) bool { return !m.ofRequests() })
	for _, group := range s.groups {
		asks := func(p *point) bool {
			return slices.ContainsFunc(slices.Concat(p.cells...), func(r *results.Record) bool { return r.Result.Summary.Groups[group].Requests > 0 })
		}
		// A sweep may switch a group off, as an attack at a rate of 0.
		never := !slices.ContainsFunc(s.points, asks)
		part := s.meansWhere(func(p *point) bool { return never || asks(p) }, s.points, s.chosen(nil), eachGroups([]string{group}, shown...))
		for i, m := range shown {
			part.Figures[i] = s.metricHeading(m)
		}
		t.Labels, t.Figures = slices.Concat([]string{"group"}, part.Labels), part.Figures
		for _, r := range part.Rows {
			r.Labels = slices.Concat([]string{cmp.Or(s.label(group), group)}, r.Labels)
			t.Rows = append(t.Rows, r)
		}
	}
	return t
}

const groupCaption = "The requests of each group."

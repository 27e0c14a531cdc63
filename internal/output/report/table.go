package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"decider/internal/output/stats"
)

// table is what the terminal and the page both show.
type table struct {
	Labels  []string // headings of the text columns
	Figures []string // headings of the number columns
	Rows    []row
	// RowsLeft counts the rows that cut has removed.
	RowsLeft int
}

// maxRows keeps a page quick to open, and a table within TeX's largest dimension.
const maxRows = 1000

func (t table) cut() table {
	t.Rows, t.RowsLeft = t.Rows[:min(len(t.Rows), maxRows)], max(0, len(t.Rows)-maxRows)
	return t
}

// grouped reports whether any sweep point has several rows.
func (t table) grouped() bool {
	return slices.ContainsFunc(t.Rows, func(r row) bool { return !r.Opens })
}

type row struct {
	Labels  []string
	Figures []entry
	// Opens marks the first row of a sweep point.
	Opens bool
}

type entry struct {
	Mean, Margin string
	// Verdict is "better", "worse" or empty.
	Verdict string
}

const (
	absent = "-"
	// significant stands for a metric's decimals where its size is not known beforehand.
	significant = -1
)

func entryOf(e stats.Estimate, m metric, signed bool) entry {
	if e.N == 0 {
		return entry{Mean: absent}
	}
	format, decimals := "%.*f", m.decimals
	size := max(math.Abs(e.Mean), e.Margin)
	if decimals == significant {
		decimals = 0
		if size != 0 && (size < 1e-4 || size >= 1e12) {
			format, decimals = "%.*e", 3
		} else if size != 0 {
			decimals = max(0, 3-int(math.Floor(math.Log10(size))))
		}
	}
	if m.merge == runningTotal && !e.HasInterval() {
		decimals = 0 // one run's count
	}
	out := entry{Mean: fmt.Sprintf(format, decimals, e.Mean)}
	if signed && !math.Signbit(e.Mean) {
		out.Mean = "+" + out.Mean
	}
	if e.HasInterval() {
		out.Margin = fmt.Sprintf(format, decimals, e.Margin)
	}
	return out
}

// tabulate makes a row for each cell for which figures returns some.
func (s *study) tabulate(points []*point, chosen []int, headings []string, figures func(p *point, who int) []entry) table {
	// A union of sweeps would leave a column for each key mostly empty.
	union, keys := len(families(points)) > 1, slices.Sorted(maps.Keys(points[0].swept))
	columns := slices.Concat(keys, []string{"strategy"})
	if union {
		columns = []string{"setting", "strategy"}
	}
	if len(s.engines) > 1 {
		columns = append(columns, "engine")
	}
	t := table{Figures: headings}
	for _, name := range columns {
		t.Labels = append(t.Labels, cmp.Or(s.label(name), name))
	}
	for _, p := range points {
		var setting []string
		for _, key := range keys {
			setting = append(setting, s.valueLabel(p.swept[key]))
		}
		if union {
			setting = []string{s.setting(p.swept)}
		}
		opens := true
		for _, who := range chosen {
			if len(p.cells[who]) == 0 {
				continue
			}
			if entries := figures(p, who); entries != nil {
				labels := slices.Concat(setting, []string{s.strategyLabel(who), s.contenders[who].engine})[:len(t.Labels)]
				t.Rows = append(t.Rows, row{labels, entries, opens})
				opens = false
			}
		}
	}
	return t
}

func (s *study) means(points []*point, chosen []int, shown []metric) table {
	return s.meansWhere(func(*point) bool { return true }, points, chosen, shown)
}

// meansWhere has the columns of all the points, and the rows of those that it keeps.
func (s *study) meansWhere(keep func(*point) bool, points []*point, chosen []int, shown []metric) table {
	var headings []string
	for _, m := range shown {
		headings = append(headings, s.metricHeading(m))
	}
	fewest, most := s.seeds()
	if fewest != most {
		headings = append(headings, "seeds")
	}
	return s.tabulate(points, chosen, headings, func(p *point, who int) []entry {
		if !keep(p) {
			return nil
		}
		var entries []entry
		for _, m := range shown {
			entries = append(entries, entryOf(p.cells[who].mean(m), m, false))
		}
		if fewest != most {
			entries = append(entries, entry{Mean: strconv.Itoa(len(p.cells[who]))})
		}
		return entries
	})
}

func (s *study) summary() table { return s.means(s.points, s.chosen(nil), s.metrics) }

// unshown lists the further metrics that the summary has no column for.
func (s *study) unshown() []metric {
	return slices.DeleteFunc(slices.Clone(further), func(m metric) bool {
		return slices.ContainsFunc(s.metrics, func(shown metric) bool { return shown.key == m.key })
	})
}

// maxOwn bounds the counters and gauges that get a column and figures unasked.
const maxOwn = 8

func (s *study) firstOwn() []metric { return s.own[:min(len(s.own), maxOwn)] }

// ownTable has rows for the strategies that count or gauge something.
func (s *study) ownTable() table {
	shown := s.firstOwn()
	chosen := slices.DeleteFunc(s.chosen(nil), func(who int) bool {
		return !slices.ContainsFunc(s.points, func(p *point) bool {
			return slices.ContainsFunc(shown, func(m metric) bool { return p.cells[who].mean(m).N > 0 })
		})
	})
	return s.means(s.points, chosen, shown)
}

// ownCaption says what the rows of ownTable are.
func (s *study) ownCaption() string {
	caption := "The strategies' own counters and gauges"
	if left := len(s.own) - maxOwn; left > 0 {
		return fmt.Sprintf("%s; %d more are in %s.", caption, left, summaryFile)
	}
	return caption + "."
}

// differences compares each contender with the baseline, seed by seed.
func (s *study) differences() table {
	var headings []string
	for _, m := range s.compared() {
		headings = append(headings, m.asDifference().heading())
	}
	base := s.baseline()
	return s.tabulate(s.points, s.chosen(nil), headings, func(p *point, i int) []entry {
		if i == base || len(p.cells[base]) == 0 {
			return nil
		}
		var entries []entry
		for _, m := range s.compared() {
			difference := p.cells[i].minus(p.cells[base], m)
			e := entryOf(difference, m, true)
			e.Verdict = [...]string{"worse", "", "better"}[1+difference.Sign()*m.better]
			entries = append(entries, e)
		}
		return entries
	})
}

// compared are the metrics by which one strategy can beat another.
func (s *study) compared() []metric {
	return slices.DeleteFunc(slices.Concat(s.metrics, s.drawnOfGroups()), func(m metric) bool { return m.better == 0 })
}

// caption says what the summary's numbers are.
func (s *study) caption() string {
	fewest, most := s.seeds()
	what := fmt.Sprintf("Means over %d seeds ± 95 %% intervals", most)
	switch {
	case most == 1:
		what = "One seed, so no intervals"
	case fewest != most:
		what = "Means over seeds ± 95 % intervals"
	}
	if len(s.engines) > 1 {
		return what + "." + s.twinCaption()
	}
	return fmt.Sprintf("%s; engine %s.", what, s.engines[0]) + s.twinCaption()
}

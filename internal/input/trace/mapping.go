package trace

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"decider/internal/fault"
	"decider/internal/input/textfile"
	"decider/internal/input/units"
)

// settle checks the columns that a format has found, and accounts for each.
func (r *textReader) settle(rows sample) error {
	width := max(len(r.titles), rows.width())
	r.menu = textfile.Menu(r.titles, rows.cells())
	for of := range roles {
		want, chosen := r.options.chosen[of]
		switch {
		case !chosen || 0 <= r.at[of] && r.at[of] < width:
		case isWhole(want):
			return r.ask("the %s cannot be in column %s: the columns are numbered 1 to %d", roleNames[of], want, width)
		default:
			return r.ask("%v", fault.Unknown("column", want, r.titles))
		}
	}
	if r.at[objectRole] < 0 {
		return r.ask("no column is known to hold the object")
	}
	r.timed = r.at[timeRole] >= 0 && !r.options.without[timeRole]
	if r.date < 0 && textfile.Mostly(rows.column(r.at[timeRole]), isClock) {
		r.date = max(chosenColumn(r.titles, "date"), chosenColumn(r.titles, "day"))
	}
	r.learnNotation(rows)
	for ; r.entered < width; r.entered++ {
		r.enter(r.entered, textfile.Cell(rows.column(r.entered), 0))
	}
	r.doubtTitles()
	if back, times := r.backSteps(rows); r.timed && r.options.Order == orderFile && back > 2 && 2*back > times {
		return errors.New("the requests are listed newest first, so the file's order would make nearly all at once; give " + flag("order", orderTime))
	}
	return nil
}

// ask refuses the trace, shows its columns, and leaves the choice to the user.
func (r *Reader) ask(why string, args ...any) error {
	return fmt.Errorf("%s\nThe columns are:%s\nSay which is which with %s. Add time, node, size or repeat likewise, and --separator if the columns are cut wrongly",
		fmt.Sprintf(why, args...), r.menu, flag("columns", "object=N"))
}

// learnNotation finds the units of times and sizes, and how they are written.
func (r *textReader) learnNotation(rows sample) {
	separator, title := r.splitter.Separator, textfile.Cell(r.titles, r.at[timeRole])
	_, unit := unitOf(textfile.Cell(r.titles, r.at[sizeRole]), sizeRole)
	r.sizes = sizes{unit: max(unit, 1), mark: markOf(rows.column(r.at[sizeRole]), separator)}
	if !r.timed {
		return
	}
	name, unit := unitOf(title, timeRole)
	if r.clock.unit == 0 {
		r.clock.unit, r.clock.titledDate = time.Duration(unit), strings.Contains(name, "date")
	}
	r.clock.column = textfile.Column{Number: r.at[timeRole] + 1, Title: title}
	// A table with only Decider's own titles counts in seconds, as published formats do.
	r.clock.inSeconds = r.known || r.format == formatCacheLib ||
		title != "" && !slices.ContainsFunc(r.titles, func(t string) bool { return !slices.Contains(roleNames[:], textfile.Plain(t)) })
	r.clock.learn(r.times(rows), separator)
}

// times returns the sample's times as cell would.
func (t *table) times(rows sample) (values []string) {
	for _, r := range rows {
		if stamp := strings.TrimSpace(textfile.Cell(r.cells, t.date) + " " + textfile.Cell(r.cells, t.at[timeRole])); stamp != "" {
			values = append(values, stamp)
		}
	}
	return values
}

// enter accounts for a column.
func (r *textReader) enter(at int, value string) {
	c := textfile.Column{Number: at + 1, Title: textfile.Cell(r.titles, at), Sample: value, Use: textfile.Ignored}
	of, isPart := r.parts[c.Title]
	if at == r.date {
		of = timeRole
	} else if !isPart {
		of = role(slices.Index(r.at[:], at))
	}
	switch {
	case of >= 0 && !r.options.without[of]:
		c.Use = roleNames[of]
	case of >= 0, r.known && c.Title != "", slices.Contains(irrelevantTitles, textfile.Plain(c.Title)), c.Title == "" && value == "":
		c.Use = textfile.Irrelevant
	}
	if c.Use == roleNames[timeRole] && !r.clock.dates && r.clock.unit > 0 {
		c.Unit = units.FormatDuration(r.clock.unit)
	}
	r.account.Enter(c)
}

// doubtTitles marks as guesses the titles that were taken though other columns could be meant.
func (r *textReader) doubtTitles() {
	if r.known || len(r.titles) <= r.at.found() {
		return
	}
	for of := range roles {
		title := textfile.Cell(r.titles, r.at[of])
		if _, chosen := r.options.chosen[of]; chosen || r.options.without[of] || textfile.Plain(title) == roleNames[of] {
			continue
		}
		if slices.Contains(vagueTitles, textfile.Plain(title)) {
			r.account.Assume("the column %.40q was taken for the %s", title, roleNames[of])
		}
		if of == objectRole {
			r.variety.guess = fmt.Sprintf("the column %.40q holds the object", title)
		}
	}
}

package textfile

import (
	"fmt"
	"slices"
	"strings"
)

// The uses of a column that nothing is read from.
const (
	Ignored    = "ignored"    // it may matter, so the user is told
	Irrelevant = "irrelevant" // it is known not to, or the user left it out
)

// Column is what a reader made of one column or key.
type Column struct {
	Of     string `json:"of,omitempty"`     // what it describes, such as a link
	Number int    `json:"number,omitempty"` // from 1; a key has none
	Title  string `json:"title,omitempty"`
	Use    string `json:"use"`
	Unit   string `json:"unit,omitempty"` // of its bare numbers
	Sample string `json:"sample"`
}

// String names the column, as in: link column 3 "delay".
func (c Column) String() string {
	name := "key"
	if c.Number > 0 {
		name = fmt.Sprint("column ", c.Number)
	}
	if c.Title != "" {
		name += fmt.Sprintf(" %.60q", c.Title)
	}
	return strings.TrimSpace(c.Of + " " + name)
}

// Account says what became of each column and key of a file, and what was guessed.
type Account struct {
	Columns []Column
	Assumed []string
}

// Enter adds a column that is new. One that is used in two ways is entered twice.
func (a *Account) Enter(c Column) {
	const most = 2000
	if len(a.Columns) > most {
		return
	}
	for i := range a.Columns {
		if k := &a.Columns[i]; k.Number == c.Number && k.Title == c.Title && k.Of == c.Of && k.Use == c.Use && k.Unit == c.Unit {
			return
		}
	}
	if len(a.Columns) == most {
		c = Column{Title: "(any beyond the first 2,000)", Use: Ignored, Sample: c.Sample}
	}
	if short := fmt.Sprintf("%.40s", c.Sample); short != c.Sample {
		c.Sample = short + "..."
	}
	a.Columns = append(a.Columns, c)
}

// Assume adds a guess at a layout or a unit.
func (a *Account) Assume(format string, args ...any) {
	a.Assumed = append(a.Assumed, fmt.Sprintf(format, args...))
}

// Ignored names each column that was left out though it may matter.
func (a Account) Ignored() []string {
	names := []string{}
	for _, c := range a.Columns {
		if c.Use == Ignored {
			names = append(names, fmt.Sprintf("%v (%q)", c, c.Sample))
		}
	}
	return names
}

// Doubts returns what was assumed, and then what was ignored, as sentences.
func (a Account) Doubts() []string {
	if ignored := a.Ignored(); len(ignored) > 0 {
		return append(slices.Clip(a.Assumed), "ignored "+strings.Join(ignored, ", "))
	}
	return a.Assumed
}

// Menu lists a table's columns by number, each with its title and first values,
// for a refusal that asks the user to choose.
func Menu(titles []string, rows [][]string) string {
	const shown, widest = 3, 1000
	var menu strings.Builder
	for at := range widest {
		var values []string
		for _, row := range rows {
			if at < len(row) && len(values) < shown {
				values = append(values, fmt.Sprintf("%.40q", row[at]))
			}
		}
		if at < len(titles) {
			fmt.Fprintf(&menu, "\n%3d  %.40q: %s", at+1, titles[at], strings.Join(values, ", "))
		} else if values != nil {
			fmt.Fprintf(&menu, "\n%3d  %s", at+1, strings.Join(values, ", "))
		}
	}
	return menu.String()
}

package trace

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"strconv"
	"time"

	"decider/internal/input/textfile"
	"decider/internal/input/units"
)

// maxSpan is well within time.Duration's 292 years.
const maxSpan = 100 * 365 * 24 * time.Hour

// instant is a time as a count of some unit, and nanoseconds. One integer would
// not hold every count in nanoseconds, and a float would not hold its last digits.
type instant struct {
	count int64
	unit  time.Duration
	nanos time.Duration
}

// since stops at maxSpan either way.
func (i instant) since(start instant) time.Duration {
	rough := float64(i.count)*float64(i.unit) - float64(start.count)*float64(start.unit)
	if math.Abs(rough) >= float64(maxSpan) {
		return time.Duration(math.Copysign(float64(maxSpan), rough))
	}
	// The products may wrap around, but their difference is right.
	return time.Duration(i.count)*i.unit - time.Duration(start.count)*start.unit + i.nanos - start.nanos
}

// clock turns a trace's times into time since its first request.
type clock struct {
	unit  time.Duration
	mark  textfile.Mark
	order string
	dates bool // the times are dates, not numbers

	column     textfile.Column
	titledDate bool   // the column's title speaks of dates
	inSeconds  bool   // the format says so, so it is no guess
	guess      string // at the unit

	started bool
	first   instant
	dayless bool // some time was a clock's, without a date
	plain   []byte
}

// learn takes the notation from the first times.
func (c *clock) learn(values []string, separator byte) {
	c.mark = markOf(values, separator)
	c.dates = textfile.Mostly(values, func(v string) bool {
		d, ok := scanDate([]byte(v))
		c.order = cmp.Or(c.order, d.order())
		return ok && (c.titledDate || !isWhole(v)) // 20240130 may be a count
	})
	for i := 0; i < len(values) && c.unit == 0 && !c.dates; i++ {
		_, _ = c.number([]byte(values[i])) // the first number settles the unit
	}
}

// since returns how long after the first time this one is, or before it.
func (c *clock) since(text []byte) (time.Duration, error) {
	at, err := c.read(text)
	if err != nil {
		return 0, err
	}
	if !c.started {
		c.started, c.first = true, at
	}
	now := at.since(c.first)
	if now >= maxSpan {
		return 0, fmt.Errorf("the time %.40q is over 100 years after the first; is the time unit right?", text)
	}
	return now, nil
}

func (c *clock) read(text []byte) (instant, error) {
	if !c.dates {
		return c.number(text)
	}
	d, ok := scanDate(text)
	if !ok {
		return instant{}, badTime
	}
	c.dayless = c.dayless || d.count == 0
	return d.instant(text, c.order)
}

func (c *clock) number(text []byte) (instant, error) {
	count, fraction, ok := decimal(text)
	if !ok || c.mark == ',' && bytes.IndexByte(text, '.') >= 0 {
		var err error
		if c.plain, err = c.mark.Plain(c.plain[:0], text); err != nil {
			return instant{}, fmt.Errorf("the time %.40q: %w", text, err)
		}
		if count, fraction, ok = decimal(c.plain); !ok {
			if count, fraction, ok = scientific(c.plain); !ok {
				return withUnit(c.plain)
			}
		}
	}
	if c.unit == 0 {
		c.guessUnit(count)
	}
	return instant{count, c.unit, time.Duration(math.Round(fraction * float64(c.unit)))}, nil
}

// guessUnit takes seconds, unless the first time is one of this century in another unit.
func (c *clock) guessUnit(first int64) {
	const year2000, year2100 = 946_684_800, 4_102_444_800
	const day, daysBefore1970 = 24 * 60 * 60, 25569 // spreadsheets count days from 1900
	as := "seconds"
	c.unit = time.Second
	for _, unit := range []time.Duration{time.Millisecond, time.Microsecond, time.Nanosecond} {
		if seconds := first / int64(time.Second/unit); year2000 <= seconds && seconds < year2100 {
			c.unit, as = unit, fmt.Sprint("Unix time in units of ", unit)
		}
	}
	if days := first - daysBefore1970; c.titledDate && year2000/day <= days && days < year2100/day {
		c.unit, as = day*time.Second, "a spreadsheet's count of days"
	}
	if sure := c.unit == time.Second && first < year2100 && (c.inSeconds || first >= year2000); !sure {
		c.guess = fmt.Sprintf("the times in %v have no unit, and were read as %s", c.column, as)
	}
}

// decimal reads digits with an optional fraction.
func decimal(text []byte) (whole int64, fraction float64, ok bool) {
	i := 0
	for ; i < len(text) && isDigit(text[i]); i++ {
		if whole >= math.MaxInt64/10 {
			return 0, 0, false
		}
		whole = 10*whole + int64(text[i]-'0')
	}
	if i == len(text) {
		return whole, 0, i > 0
	}
	if text[i] != '.' || !allDigits(text[i+1:]) {
		return 0, 0, false
	}
	scale := 1.0
	for _, digit := range text[i+1 : min(len(text), i+16)] {
		fraction, scale = 10*fraction+float64(digit-'0'), 10*scale
	}
	return whole, fraction / scale, true
}

// scientific reads the rarer numbers: signed, or with an exponent.
func scientific(text []byte) (whole int64, fraction float64, ok bool) {
	x, err := strconv.ParseFloat(string(text), 64)
	if err != nil || !(math.Abs(x) < math.MaxInt64) {
		return 0, 0, false
	}
	return int64(math.Floor(x)), x - math.Floor(x), true
}

// withUnit reads a time such as 1.5s, or ns-3's +1.5e+09ns.
func withUnit(text []byte) (instant, error) {
	d, err := units.ParseDuration(string(text))
	if err != nil {
		return instant{}, badTime
	}
	return instant{int64(d), time.Nanosecond, 0}, nil
}

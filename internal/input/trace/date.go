package trace

import (
	"bytes"
	"fmt"
	"strings"
	"time"
)

// The values of Options.DateOrder.
const (
	dayFirst   = "dmy"
	monthFirst = "mdy"
)

var (
	monthNames = strings.Fields("january february march april may june july august september october november december")
	dayNames   = strings.Fields("monday tuesday wednesday thursday friday saturday sunday")
	// zoneHours has only the abbreviations that logs use in one sense.
	zoneHours = map[string]int{
		"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "jst": 9,
		"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7,
	}
)

// date is a date as written, before its day and month are told apart. Scanning
// it by hand takes every usual layout at once, where time.Parse needs to be told
// one, and allocates nothing.
type date struct {
	numbers   [3]int // of the day, in the order written
	count     int
	yearFirst bool
	dotted    bool // as in 01.02.2024, which is day first wherever it is used
	month     int  // if it was a name

	hasClock bool
	clock    time.Duration
	offset   time.Duration
}

func isDay(cell string) bool {
	d, ok := scanDate([]byte(cell))
	return ok && !d.hasClock
}

func isClock(cell string) bool {
	d, ok := scanDate([]byte(cell))
	return ok && d.count == 0
}

func scanDate(text []byte) (d date, ok bool) {
	for ok = true; ok && len(text) > 0; {
		switch c := text[0]; {
		case isDigit(c):
			text, ok = d.scanNumber(text)
		case 'a' <= c|0x20 && c|0x20 <= 'z':
			text, ok = d.scanWord(text)
		case d.hasClock && (c == '+' || c == '-'):
			text, ok = d.scanOffset(text)
		default:
			// The bytes above ASCII are those of no-break spaces, as before "PM".
			ok = strings.IndexByte(" -/.,:[]", c) >= 0 || c >= 0x80
			d.dotted = d.dotted || c == '.' && d.count == 1
			text = text[1:]
		}
	}
	if d.month != 0 {
		return d, ok && d.count == 2
	}
	plausible := d.yearFirst && d.numbers[1] <= 12 || d.numbers[0] <= 31 && d.numbers[1] <= 31
	return d, ok && (d.count == 3 && plausible || d.count == 0 && d.hasClock)
}

// leadingInt reads up to nine digits.
func leadingInt(text []byte) (n, digits int) {
	for digits < min(len(text), 9) && isDigit(text[digits]) {
		n = 10*n + int(text[digits]-'0')
		digits++
	}
	return n, digits
}

func (d *date) scanNumber(text []byte) ([]byte, bool) {
	n, digits := leadingInt(text)
	rest := text[digits:]
	// In 01/Jul/1995:00:00:01 the colon after the year starts no clock.
	if !d.hasClock && digits <= 2 && len(rest) > 0 && rest[0] == ':' {
		return d.scanClock(text)
	}
	if d.count == 0 && digits == len("20240130") {
		d.numbers, d.count, d.yearFirst = [3]int{n / 10000, n / 100 % 100, n % 100}, 3, true
		return rest, 1970 <= d.numbers[0] && d.numbers[0] < 2100
	}
	if d.count == len(d.numbers) || digits > 4 || digits == 3 {
		return nil, false
	}
	d.yearFirst = d.yearFirst || d.count == 0 && digits == 4
	d.numbers[d.count] = n
	d.count++
	return rest, true
}

func (d *date) scanClock(text []byte) ([]byte, bool) {
	d.hasClock = true
	for _, unit := range []time.Duration{time.Hour, time.Minute, time.Second} {
		n, digits := leadingInt(text)
		if digits == 0 || digits > 2 || unit != time.Hour && n > 60 {
			return nil, false
		}
		d.clock += time.Duration(n) * unit
		text = text[digits:]
		if len(text) == 0 || text[0] != ':' || unit == time.Second {
			if unit == time.Minute && len(text) > 1 && text[0] == '.' {
				d.clock /= 60 // a spreadsheet's 12:34.5 is minutes and seconds
			}
			break
		}
		text = text[1:]
	}
	if len(text) > 1 && (text[0] == '.' || text[0] == ',') && isDigit(text[1]) {
		unit := time.Second
		for text = text[1:]; len(text) > 0 && isDigit(text[0]); text = text[1:] {
			unit /= 10
			d.clock += time.Duration(text[0]-'0') * unit
		}
	}
	return text, true
}

func (d *date) scanOffset(text []byte) ([]byte, bool) {
	hours, digits := leadingInt(text[1:])
	rest, minutes := text[1+digits:], 0
	if digits == 4 {
		hours, minutes = hours/100, hours%100
	} else if after, ok := bytes.CutPrefix(rest, []byte(":")); ok {
		var n int
		minutes, n = leadingInt(after)
		rest = after[n:]
	}
	d.offset = time.Duration(hours)*time.Hour + time.Duration(minutes)*time.Minute
	if text[0] == '-' {
		d.offset = -d.offset
	}
	return rest, digits > 0 && hours < 24 && minutes < 60
}

func (d *date) scanWord(text []byte) ([]byte, bool) {
	var lower [len("wednesday")]byte
	n := 0
	for ; n < len(text) && 'a' <= text[n]|0x20 && text[n]|0x20 <= 'z'; n++ {
		if n == len(lower) {
			return nil, false
		}
		lower[n] = text[n] | 0x20
	}
	word, rest := lower[:n], text[n:]
	abbreviates := func(name string) bool { return 3 <= n && n <= len(name) && name[:n] == string(word) }
	for i, name := range monthNames {
		if abbreviates(name) {
			d.month = i + 1
			return rest, true
		}
	}
	for _, name := range dayNames {
		if abbreviates(name) {
			return rest, true
		}
	}
	switch string(word) {
	case "t", "st", "nd", "rd", "th", "at":
		return rest, d.count > 0
	case "am":
		d.clock %= 12 * time.Hour
	case "pm":
		d.clock = d.clock%(12*time.Hour) + 12*time.Hour
	default:
		hours, known := zoneHours[string(word)]
		if d.offset == 0 {
			d.offset = time.Duration(hours) * time.Hour
		}
		return rest, known && d.hasClock
	}
	return rest, d.hasClock
}

// order returns the order of day and month that this date proves, if any.
func (d date) order() string {
	switch {
	case d.count < 3 || d.yearFirst || d.numbers[0] > 31 || d.numbers[1] > 31:
		return ""
	case d.numbers[0] > 12 && d.numbers[1] <= 12:
		return dayFirst
	case d.numbers[1] > 12 && d.numbers[0] <= 12:
		return monthFirst
	}
	return ""
}

func (d date) instant(text []byte, order string) (instant, error) {
	if d.count == 0 {
		return instant{0, time.Second, d.clock - d.offset}, nil
	}
	day, month, year := d.numbers[0], d.numbers[1], d.numbers[2]
	switch {
	case d.month != 0 && d.yearFirst:
		year, month, day = d.numbers[0], d.month, d.numbers[1]
	case d.month != 0:
		month, year = d.month, d.numbers[1]
	case d.yearFirst:
		year, day = day, year
	case order != "" && d.order() != "" && d.order() != order:
		return instant{}, fmt.Errorf("the date %.40q is not in the order %s", text, order)
	case order == monthFirst || d.order() == monthFirst:
		day, month = month, day
	case order == "" && d.order() == "" && !d.dotted && day != month:
		return instant{}, fmt.Errorf("the date %.40q may have the day or the month first; set the date order to %s or %s", text, dayFirst, monthFirst)
	}
	if year < 100 { // as POSIX reads two digits
		year = 1969 + (year+31)%100
	}
	midnight := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if _, m, dd := midnight.Date(); int(m) != month || dd != day {
		return instant{}, badTime
	}
	return instant{midnight.Unix(), time.Second, d.clock - d.offset}, nil
}

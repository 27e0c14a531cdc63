// Package units reads and writes sizes, bit rates and durations as people
// write them.
package units

import (
	"errors"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"time"

	"decider/internal/fault"
)

type unit struct {
	name  string
	scale int64
}

// The units that the formatters use, largest first.
var (
	sizeUnits = []unit{{"PB", 1e15}, {"TB", 1e12}, {"GB", 1e9}, {"MB", 1e6}, {"kB", 1e3}, {"B", 1}}
	rateUnits = []unit{{"Tbps", 1e12}, {"Gbps", 1e9}, {"Mbps", 1e6}, {"kbps", 1e3}, {"bps", 1}}
	timeUnits = []unit{{"s", 1e9}, {"ms", 1e6}, {"us", 1e3}, {"ns", 1}}
)

var prefixes = map[string]int64{
	"": 1, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12, "p": 1e15,
	"ki": 1 << 10, "mi": 1 << 20, "gi": 1 << 30, "ti": 1 << 40, "pi": 1 << 50,
}

var timeScales = map[string]time.Duration{
	"ns": time.Nanosecond, "us": time.Microsecond, "µs": time.Microsecond, "μs": time.Microsecond,
	"nsec": time.Nanosecond, "nanos": time.Nanosecond, "nanoseconds": time.Nanosecond,
	"usec": time.Microsecond, "micros": time.Microsecond, "microseconds": time.Microsecond,
	"ms": time.Millisecond, "msec": time.Millisecond, "millis": time.Millisecond, "milliseconds": time.Millisecond,
	"s": time.Second, "sec": time.Second, "secs": time.Second, "second": time.Second, "seconds": time.Second,
	"m": time.Minute, "min": time.Minute, "mins": time.Minute, "minute": time.Minute, "minutes": time.Minute,
	"h": time.Hour, "hour": time.Hour, "hours": time.Hour,
	"d": 24 * time.Hour, "day": 24 * time.Hour, "days": 24 * time.Hour,
}

var (
	quantity = regexp.MustCompile(`^\+?((?:\d[\d_]{0,40}(?:\.\d{0,40})?|\.\d{1,40})(?:[eE][+-]?\d{1,3})?)[\s\x{a0}]*([^\d\s.,]*)$`)
	sizeName = regexp.MustCompile(`^((?:[kmgtp]i?)?)(?:b|bytes?)?$`)
	rateName = regexp.MustCompile(`^(?i)((?:[kmgtp]i?)?)(?:(b)(?:ps|/s)|bits?(?:ps|/s)?)?$`)

	errTooLarge = errors.New("is too large")
)

// ParseSize reads a number of bytes, such as "1500", "1.5 MB" or "64KiB". The
// case of the unit does not matter.
func ParseSize(text string) (int64, error) {
	return parse(text, "a size, such as 100MB or 64KiB", func(name string) int64 {
		if m := sizeName.FindStringSubmatch(strings.ToLower(name)); m != nil {
			return prefixes[m[1]]
		}
		return 0
	})
}

// ParseRate reads a rate in bit/s, such as "10Mbps" or "1 Gbit/s". As in ns-3,
// "MBps" and "MB/s" count bytes.
func ParseRate(text string) (int64, error) {
	return parse(text, "a bit rate, such as 10Mbps", func(name string) int64 {
		m := rateName.FindStringSubmatch(name)
		if m == nil {
			return 0
		}
		scale := prefixes[strings.ToLower(m[1])]
		// In "MBPS" the capital says nothing: the whole word is in capitals.
		if m[2] == "B" && strings.HasSuffix(name, "s") {
			return 8 * scale
		}
		return scale
	})
}

// ParseDuration reads a duration, such as "2ms", "1.5 s", "1h30m" or "7d". Only
// zero needs no unit.
func ParseDuration(text string) (time.Duration, error) {
	if d, err := time.ParseDuration(strings.ToLower(strings.TrimSpace(text))); err == nil && d >= 0 {
		return d, nil
	}
	if x, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err == nil && x == 0 {
		return 0, nil
	}
	n, err := parse(text, "a duration with a unit, such as 10ms or 200s", func(name string) int64 {
		return int64(timeScales[strings.ToLower(name)])
	})
	return time.Duration(n), err
}

// ParseTimeUnit reads "ms" as well as "100ns".
func ParseTimeUnit(text string) (time.Duration, error) {
	if d, err := ParseDuration("1" + text); err == nil && !strings.ContainsAny(text, "0123456789") {
		return d, nil
	}
	return ParseDuration(text)
}

// parse reads a number and a unit. scaleOf returns 0 for a unit it does not know.
func parse(text, want string, scaleOf func(name string) int64) (int64, error) {
	text = strings.TrimSpace(text)
	m := quantity.FindStringSubmatch(text)
	switch {
	case strings.HasPrefix(text, "-"):
		return 0, fault.Inputf("%.60q is negative", text)
	case strings.Contains(text, ","):
		return 0, fault.Inputf("%.60q has a comma; write decimals with a point, and no separator between thousands", text)
	case m == nil || scaleOf(m[2]) == 0:
		return 0, fault.Inputf("%.60q is not %s", text, want)
	}
	n, err := scaled(strings.ReplaceAll(m[1], "_", ""), scaleOf(m[2]))
	if err != nil {
		return 0, fault.Inputf("%.60q %w", text, err)
	}
	return n, nil
}

// scaled multiplies exactly, since 4.35 * 100 in floating point is not 435, and
// rounds to the nearest integer.
func scaled(number string, scale int64) (int64, error) {
	if n, err := strconv.ParseInt(number, 10, 64); err == nil && n <= math.MaxInt64/scale {
		return n * scale, nil
	}
	x, ok := new(big.Rat).SetString(number)
	if !ok {
		return 0, errTooLarge
	}
	x.Mul(x, big.NewRat(scale, 1)).Add(x, big.NewRat(1, 2))
	n := new(big.Int).Quo(x.Num(), x.Denom())
	if !n.IsInt64() {
		return 0, errTooLarge
	}
	return n.Int64(), nil
}

// FormatSize writes a size so that ParseSize reads it back exactly.
func FormatSize(bytes int64) string { return format(bytes, sizeUnits) }

// FormatRate writes a rate so that ParseRate reads it back exactly.
func FormatRate(bitsPerSecond int64) string { return format(bitsPerSecond, rateUnits) }

// FormatDuration writes a duration so that ParseDuration reads it back exactly.
// It counts in seconds at most, as papers do: "200s", not "3m20s".
func FormatDuration(d time.Duration) string {
	if d == 0 {
		return "0s"
	}
	return format(int64(d), timeUnits)
}

func format(n int64, units []unit) string {
	for _, u := range units {
		if u.scale > 1 && n >= u.scale {
			digits := big.NewRat(n, u.scale).FloatString(15)
			return strings.TrimSuffix(strings.TrimRight(digits, "0"), ".") + u.name
		}
	}
	return strconv.FormatInt(n, 10) + units[len(units)-1].name
}

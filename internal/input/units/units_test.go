package units

import (
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"decider/internal/fault"
)

func duration(text string) (int64, error) {
	d, err := ParseDuration(text)
	return int64(d), err
}

func TestQuantitiesAsPeopleWriteThem(t *testing.T) {
	for _, kind := range []struct {
		parse func(string) (int64, error)
		want  map[string]int64
	}{
		{ParseSize, map[string]int64{
			"0": 0, "1500": 1500, "1kB": 1000, "1 KB": 1000, "4.35kb": 4350, "64KiB": 65536, "1e3": 1000,
			"1.5M": 1500000, "12 bytes": 12, "1_000B": 1000, " 2GB ": 2e9, ".5MB": 500000, "010": 10,
		}},
		{ParseRate, map[string]int64{
			"1Gbps": 1e9, "10 Mbit/s": 1e7, "1MBps": 8e6, "1MB/s": 8e6, "1Mb/s": 1e6, "1MBPS": 1e6, "9600": 9600,
			"0.5kbps": 500, "1Kibps": 1024, "100M": 1e8,
		}},
		{duration, map[string]int64{
			"0": 0, "0.0": 0, "2ms": 2e6, "1.5 s": 15e8, "1h30m": 5400e9, "7d": 604800e9, "2 MIN": 120e9, "10µs": 1e4, "1e3s": 1e12,
		}},
	} {
		for text, want := range kind.want {
			if got, err := kind.parse(text); got != want || err != nil {
				t.Errorf("%q = %d, %v; want %d", text, got, err, want)
			}
		}
	}
}

func TestBadQuantitiesNameTheCause(t *testing.T) {
	for _, c := range []struct {
		parse      func(string) (int64, error)
		text, want string
	}{
		{ParseSize, "1,5MB", "comma"}, {ParseSize, "-1", "negative"}, {ParseSize, "NaN", "not a size"},
		{ParseSize, "1e999", "too large"}, {ParseSize, "10000PB", "too large"}, {ParseSize, "", "not a size"},
		{ParseSize, "1Mbps", "not a size"}, {ParseRate, "1MB", "not a bit rate"},
		{duration, "200", "with a unit"}, {duration, "-1s", "negative"}, {duration, "1e30s", "too large"},
	} {
		if _, err := c.parse(c.text); !fault.IsInput(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want an input error with %q", c.text, err, c.want)
		}
	}
}

func TestFormats(t *testing.T) {
	got := strings.Join([]string{FormatSize(0), FormatSize(1024), FormatSize(1e8), FormatRate(1e9), FormatDuration(200 * time.Second), FormatDuration(1500)}, " ")
	if want := "0B 1.024kB 100MB 1Gbps 200s 1.5us"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestFormattedQuantitiesReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.Int64Min(0).Draw(t, "n")
		size, _ := ParseSize(FormatSize(n))
		rate, _ := ParseRate(FormatRate(n))
		d, _ := duration(FormatDuration(time.Duration(n)))
		if size != n || rate != n || d != n {
			t.Fatalf("%d reads back as %d, %d, %d", n, size, rate, d)
		}
	})
}

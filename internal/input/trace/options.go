package trace

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"decider/internal/fault"
	"decider/internal/input/textfile"
)

// The formats that are not among the published layouts.
const (
	formatCSV        = "csv"
	formatTSV        = "tsv"
	formatJSONL      = "jsonl"
	formatIDs        = "ids"
	formatTimeIDSize = "time-id-size"
	formatCLF        = "clf"
	formatSquid      = "squid"
	formatW3C        = "w3c"
	formatOracle     = "oraclegeneral"
	formatCacheLib   = "cachelib"
)

// The values of Options.Order.
const (
	orderAuto = "auto"
	orderTime = "time"
	orderFile = "file"
)

// Formats lists the values of Options.Format.
func Formats() []string {
	names := []string{formatCSV, formatTSV, formatJSONL, formatTimeIDSize, formatIDs, formatCLF, formatSquid, formatW3C, formatOracle, formatCacheLib}
	for _, p := range publishedLayouts {
		names = append(names, p.format)
	}
	return names
}

// Options say how to read a trace. All may be left out.
type Options struct {
	// Format is one of Formats, or empty to detect it from the content.
	Format string
	// Separator is what textfile.ParseSeparator takes.
	Separator string
	// Columns maps "time", "node" (or "client"), "object", "size" or "repeat" to a
	// column's title, to its number from 1, or to "none".
	Columns map[string]string
	// TimeUnit is that of numeric times. 0 means what the header says, or seconds.
	TimeUnit time.Duration
	// TimeScale multiplies the time since the first request. 0 means 1.
	TimeScale float64
	// DateOrder is "dmy" or "mdy", for dates such as 01/02/2024.
	DateOrder string
	// Order is "time" to sort the requests, "file" to take them as they stand, or
	// "auto" or empty to sort them if they are seen to be out of order.
	Order string

	separator byte
	chosen    map[role]string // Columns, but for "none"
	without   [roles]bool     // what "none" turns off
}

func (o Options) checked() (_ Options, err error) {
	o.Format, o.DateOrder, o.Order = strings.ToLower(o.Format), strings.ToLower(o.DateOrder), cmp.Or(strings.ToLower(o.Order), orderAuto)
	o.TimeScale = cmp.Or(o.TimeScale, 1)
	o.separator, err = textfile.ParseSeparator(o.Separator)
	orders := []string{orderAuto, orderTime, orderFile}
	switch {
	case err != nil:
		return o, err
	case o.Format != "" && !slices.Contains(Formats(), o.Format):
		return o, fault.Unknown("trace format", o.Format, Formats())
	case !slices.Contains(orders, o.Order):
		return o, fault.Unknown("order", o.Order, orders)
	case o.DateOrder != "" && o.DateOrder != dayFirst && o.DateOrder != monthFirst:
		return o, fault.Inputf("the date order is %s or %s, not %q", dayFirst, monthFirst, o.DateOrder)
	case o.TimeUnit < 0:
		return o, fault.Inputf("the time unit is negative")
	case !(o.TimeScale > 0) || math.IsInf(o.TimeScale, 0):
		return o, fault.Inputf("the time scale is a number above 0, not %v", o.TimeScale)
	case o.Columns["client"] != "" && o.Columns["node"] != "":
		return o, fault.Inputf("the column client is another word for node; give one of them")
	}
	o.chosen = map[role]string{}
	for _, name := range slices.Sorted(maps.Keys(o.Columns)) {
		switch r := role(slices.Index(roleNames[:], strings.Replace(name, "client", "node", 1))); {
		case r < 0:
			return o, fault.Unknown("trace column", name, roleNames[:])
		case r != objectRole && strings.EqualFold(o.Columns[name], "none"):
			o.without[r] = true
		default:
			o.chosen[r] = o.Columns[name]
		}
	}
	return o, nil
}

// flag names a setting as both a command and an experiment file spell it.
func flag(name, value string) string {
	return "--" + name + " " + value + " (workload." + strings.ReplaceAll(name, "-", "_") + " in an experiment)"
}

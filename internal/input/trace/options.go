package trace

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"decider/internal/fault"
	"decider/internal/input/textfile"
)

// The formats.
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
	formatARC        = "arc"
	formatMovieLens  = "movielens"
	formatTwitter    = "twitter"
	formatWikiBench  = "wikibench"
)

// The values of Options.Order.
const (
	orderAuto = "auto"
	orderTime = "time"
	orderFile = "file"
)

// openFormats leave it to a header or to the user what each column holds.
var openFormats = []string{formatCSV, formatTSV, formatJSONL, formatTimeIDSize}

// Formats lists the values of Options.Format.
func Formats() []string {
	return append(slices.Clone(openFormats), formatIDs, formatCLF, formatSquid, formatW3C,
		formatOracle, formatARC, formatMovieLens, formatTwitter, formatWikiBench)
}

// Options say how to read a trace. All may be left out.
type Options struct {
	// Format is one of Formats, or empty to detect it from the content.
	Format string
	// Columns maps "time", "node" (or "client"), "object" or "size" to a column's
	// title, to its number from 1, or to "none".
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

	// without marks what "none" turns off, which any format allows.
	without [roles]bool
}

func (o Options) checked() (Options, error) {
	o.Format, o.DateOrder, o.Order = strings.ToLower(o.Format), strings.ToLower(o.DateOrder), cmp.Or(strings.ToLower(o.Order), orderAuto)
	o.TimeScale = cmp.Or(o.TimeScale, 1)
	orders := []string{orderAuto, orderTime, orderFile}
	switch {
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
	}
	return o.checkedColumns()
}

func (o Options) checkedColumns() (Options, error) {
	if column, ok := o.Columns["client"]; ok {
		if _, both := o.Columns["node"]; both {
			return o, fault.Inputf("the column client is another word for node; give one of them")
		}
		o.Columns = maps.Clone(o.Columns)
		o.Columns["node"] = column
		delete(o.Columns, "client")
	}
	for _, name := range slices.Sorted(maps.Keys(o.Columns)) {
		r := role(slices.Index(roleNames[:], name))
		if r < 0 {
			return o, fault.Unknown("trace column", name, roleNames[:])
		}
		o.without[r] = r != objectRole && strings.EqualFold(o.Columns[name], "none")
	}
	if textfile.Matching(o.without[:], func(off bool) bool { return off }) == len(o.Columns) {
		o.Columns = nil
	} else if o.Format != "" && !slices.Contains(openFormats, o.Format) {
		return o, fault.Inputf("%w", errNoColumns(o.Format))
	}
	return o, nil
}

func errNoColumns(format string) error {
	return fmt.Errorf("the format %s has no columns to choose; only none, which leaves one out", format)
}

// flag names a setting as both a command and an experiment file spell it.
func flag(name, value string) string {
	return "--" + name + " " + value + " (workload." + strings.ReplaceAll(name, "-", "_") + " in an experiment)"
}

package trace

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"decider/internal/fault"
	"decider/internal/input/textfile"
	"decider/internal/input/units"
)

// role is what a column holds.
type role int

const (
	timeRole role = iota
	nodeRole
	objectRole
	sizeRole
	roles
)

var roleNames = [roles]string{"time", "node", "object", "size"}

// usualTitles lists each role's titles without case or punctuation, likeliest first.
var usualTitles = [roles][]string{
	timeRole: strings.Fields(`time timestamp datetime ts t requesttime reqtime arrivaltime arrival clocktime
		unixtime epoch starttime eventtime simtime relativeunix timeiso8601 timelocal edgestarttimestamp seconds date`),
	nodeRole: strings.Fields(`node nodeid consumer consumerid client clientid clientip receiver user userid
		remoteaddr remoteip cip ip host source src srcip`),
	objectRole: strings.Fields(`object objectid objid obj objectname content contentid contentname url uri key
		item itemid lbn lba block blockid file fileid filename video videoid movieid path resource page name
		hashedhostpathquery hashedpathquery requesturi requesturl clientrequesturi trackid songid productid id request`),
	sizeRole: strings.Fields(`size objectsize objsize contentsize filesize bytes contentlength length bytessent
		responsesize bodybytessent scbytes edgeresponsebytes`),
}

// columns holds each role's column from 0, or -1.
type columns [roles]int

var noColumns = columns{-1, -1, -1, -1}

func (c columns) found() (n int) {
	for _, at := range c {
		if at >= 0 {
			n++
		}
	}
	return n
}

// unitOf returns what one of the unit at the title's end is worth in the role:
// nanoseconds or bytes. It also returns the title without it.
func unitOf(title string, r role) (name string, scale int64) {
	words := textfile.Words(title)
	if len(words) < 2 {
		return strings.Join(words, ""), 0
	}
	last := len(words) - 1
	if words[last] == "b" && last > 1 { // Words cuts "kB" in two
		last--
	}
	unit := strings.Join(words[last:], "")
	switch r {
	case timeRole:
		if short, ok := longUnits[unit]; ok {
			unit = short
		}
		if unit == "utc" || unit == "gmt" {
			return strings.Join(words[:last], ""), 0
		}
		d, _ := units.ParseDuration("1" + unit)
		scale = int64(d)
	case sizeRole:
		scale, _ = units.ParseSize("1" + unit)
	}
	if scale == 0 || isDigit(unit[0]) {
		return strings.Join(words, ""), 0
	}
	return strings.TrimSuffix(strings.Join(words[:last], " "), " in"), scale
}

var longUnits = map[string]string{
	"millis": "ms", "milliseconds": "ms", "micros": "us", "microseconds": "us", "usec": "us",
	"nanos": "ns", "nanoseconds": "ns", "nsec": "ns",
}

func plainTitle(title string) string { return strings.Join(textfile.Words(title), "") }

// titled finds the roles in a row of titles: those that the user named, and the
// others by their usual titles.
func titled(row []string, chosen map[string]string) columns {
	c := noColumns
	for r := range roles {
		if want, ok := chosen[roleNames[r]]; ok {
			c[r] = chosenColumn(row, want)
		}
	}
	for r := range roles {
		if _, ok := chosen[roleNames[r]]; ok {
			continue
		}
		best, at := len(usualTitles[r]), -1
		for i, title := range row {
			if n := rank(title, r); n < best && !slices.Contains(c[:], i) {
				best, at = n, i
			}
		}
		c[r] = at
	}
	return c
}

// rank returns the title's place among the role's usual ones, or their number.
func rank(title string, r role) int {
	name, _ := unitOf(title, r)
	if i := slices.Index(usualTitles[r], plainTitle(name)); i >= 0 {
		return i
	}
	return len(usualTitles[r])
}

func chosenColumn(row []string, want string) int {
	if n, err := strconv.Atoi(want); err == nil {
		return max(n-1, -1)
	}
	if i := slices.Index(row, want); i >= 0 || plainTitle(want) == "" {
		return i
	}
	return slices.IndexFunc(row, func(title string) bool { return plainTitle(title) == plainTitle(want) })
}

// checkChosen explains a column that the user named and the table lacks.
func checkChosen(c columns, chosen map[string]string, titles []string, width int) error {
	for r := range roles {
		want, ok := chosen[roleNames[r]]
		if !ok || strings.EqualFold(want, "none") || 0 <= c[r] && c[r] < width {
			continue
		}
		if _, err := strconv.Atoi(want); err == nil {
			return fmt.Errorf("the %s cannot be in column %s: the columns are numbered 1 to %d", roleNames[r], want, width)
		}
		return fault.Unknown("column", want, titles)
	}
	return nil
}

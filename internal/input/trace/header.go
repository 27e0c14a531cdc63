package trace

import (
	"slices"
	"strconv"
	"strings"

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
	repeatRole // how many requests the line stands for
	roles
)

var roleNames = [roles]string{"time", "node", "object", "size", "repeat"}

// usualTitles lists each role's titles without case or punctuation, likeliest first.
var usualTitles = [roles][]string{
	timeRole: strings.Fields(`time timestamp datetime ts t requesttime reqtime arrivaltime arrival clocktime unixtime
		epoch starttime eventtime simtime relativeunix timeiso8601 timelocal edgestarttimestamp seconds date optime accesstime`),
	nodeRole: strings.Fields(`node nodeid consumer consumerid client clientid clientip receiver user userid
		remoteaddr remoteip cip ip host source src srcip cdns`),
	objectRole: strings.Fields(`object objectid objid obj objectname content contentid contentname url uri key
		item itemid lbn lba block blockid file fileid filename video videoid movieid path resource page name
		hashedhostpathquery hashedpathquery requesturi requesturl clientrequesturi trackid songid productid
		cachekey dataname interestname csuristem csuripath csuri csurl id request`),
	sizeRole: strings.Fields(`size objectsize objsize contentsize filesize bytes contentlength length bytessent
		responsesize bodybytessent scbytes edgeresponsebytes iosize valuesize datasize`),
	repeatRole: strings.Fields(`repeat repeats repeatcount opcount`),
}

var (
	// vagueTitles often mean something else, so taking one is a guess.
	vagueTitles      = strings.Fields(`id request length`)
	irrelevantTitles = strings.Fields(`unnamed0 version rating protocol useragent referer referrer comment remark note notes timefirstbyte`)
)

// columns holds each role's column from 0, or -1.
type columns [roles]int

func (c columns) found() int { return textfile.Matching(c[:], func(at int) bool { return at >= 0 }) }

// unitOf returns what one of the unit at the title's end is worth in the role:
// nanoseconds or bytes. It also returns the plain title without it.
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
		d, _ := units.ParseDuration("1" + unit)
		scale = int64(d)
	case sizeRole:
		scale, _ = units.ParseSize("1" + unit)
	}
	zone := r == timeRole && (unit == "utc" || unit == "gmt")
	if !zone && (scale == 0 || isDigit(unit[0])) {
		return strings.Join(words, ""), 0
	}
	return textfile.Plain(strings.TrimSuffix(strings.Join(words[:last], " "), " in")), scale
}

// titled finds the roles in a row of titles: those that the user named, and the
// others by their usual titles.
func titled(row []string, chosen map[role]string) columns {
	c := columns{-1, -1, -1, -1, -1}
	for r, want := range chosen {
		c[r] = chosenColumn(row, want)
	}
	for r := range roles {
		if _, ok := chosen[r]; ok {
			continue
		}
		best := len(usualTitles[r])
		for i, title := range row {
			if n := rank(title, r); n < best && !slices.Contains(c[:], i) {
				best, c[r] = n, i
			}
		}
	}
	return c
}

// rank returns the title's place among the role's usual ones, or their number.
func rank(title string, r role) int {
	name, _ := unitOf(title, r)
	plain := textfile.Plain(title) // sc-bytes only seems to end in a unit
	if i := slices.IndexFunc(usualTitles[r], func(usual string) bool { return usual == name || usual == plain }); i >= 0 {
		return i
	}
	return len(usualTitles[r])
}

func chosenColumn(row []string, want string) int {
	if n, err := strconv.Atoi(want); err == nil {
		return max(n-1, -1)
	}
	if i := slices.Index(row, want); i >= 0 || textfile.Plain(want) == "" {
		return i
	}
	return slices.IndexFunc(row, func(title string) bool { return textfile.Plain(title) == textfile.Plain(want) })
}

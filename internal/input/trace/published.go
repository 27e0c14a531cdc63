package trace

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"

	"decider/internal/input/textfile"
)

// published is the layout of a public trace that has no header.
type published struct {
	format    string
	separator byte // as it is published; a spreadsheet may have changed it
	titles    string
	fits      func(cells []string) bool // given at least as many cells as titles
	weak      bool                      // other tables of numbers may fit too
	open      func(*textReader)         // nil if its titles say all
}

var publishedLayouts = []published{
	{"arc", textfile.Blanks, "block repeat unused number", fitsARC, true, openARC},
	{"movielens", textfile.DoubleColon, "user movie_id rating time", fitsMovieLens, true, nil},
	{"twitter", ',', "time key key_size size client operation ttl", fitsTwitter, false, openTwitter},
	{"wikibench", textfile.Blanks, "number time url save", fitsWikiBench, false, nil},
	{"umass-youtube", textfile.Blanks, "time server client method video content_server", fitsUMass, false, nil},
}

func fitsARC(c []string) bool {
	return textfile.Matching(c[:4], isWhole) == 4 && c[1] != "0" && c[2] == "0"
}

// fitsMovieLens allows the ten stars of its imitators, and ids that were saved as 7.0 or 1,024.
func fitsMovieLens(c []string) bool {
	plain := func(cell string) string {
		number, _ := textfile.Mark('.').Plain(nil, []byte(cell)) // only an unknown mark fails
		return strings.TrimSuffix(string(number), ".0")
	}
	user, movie := plain(c[0]), plain(c[1])
	stars, err := strconv.ParseFloat(plain(c[2]), 64)
	return isWhole(user) && isWhole(movie) && !isUnixTime(user) && err == nil && 0 <= stars && stars <= 10 && isUnixTime(plain(c[3]))
}

func fitsTwitter(c []string) bool {
	at := twitterOperation(c)
	return at > 0 && isNumeric(c[0]) && isNumeric(c[at-3]) && isNumeric(c[at-2])
}

func fitsWikiBench(c []string) bool {
	return isWhole(c[0]) && isUnixTime(c[1]) && strings.HasPrefix(c[2], "http") && (c[3] == "-" || c[3] == "save")
}

func fitsUMass(c []string) bool { return isNumeric(c[0]) && (c[3] == "GETVIDEO" || c[3] == "LLNWD") }

// isCacheLib knows the headers of Meta's key-value, CDN and block traces.
func isCacheLib(titles []string) bool {
	has := func(a, b string) bool { return chosenColumn(titles, a) >= 0 && chosenColumn(titles, b) >= 0 }
	return has("key_size", "op_count") || has("cacheKey", "OpType") || has("block_id", "io_size")
}

// openPublished takes the layout that was asked for, or that nearly all rows of
// a table without a header fit, and reports whether there is one.
func (r *textReader) openPublished(head []string) (sample, bool) {
	mayDetect := len(r.options.chosen) == 0 && slices.Contains([]string{"", formatCSV, formatTSV}, r.format)
	for _, p := range publishedLayouts {
		if r.format != p.format && !mayDetect {
			continue
		}
		titles := strings.Fields(p.titles)
		fits := func(r row) bool { return len(r.cells) >= len(titles) && p.fits(r.cells) }
		for _, separator := range []byte{cmp.Or(r.options.separator, p.separator), r.splitter.Separator} {
			all := rowsOf(head, separator)
			rows := all.data()
			title := rows.title()
			if first := slices.IndexFunc(rows[:title], fits); first >= 0 {
				title = first
			}
			detected := len(rows) > 0 && 4*textfile.Matching(rows[title:], fits) >= 3*len(rows[title:]) && all.header(nil) < 0
			if !detected && (r.format != p.format || separator != r.splitter.Separator) {
				continue
			}
			if p.weak && r.format != p.format {
				r.account.Assume("the table has no header, and its values fit the format %s: %s", p.format, p.titles)
			}
			r.format, r.splitter.Separator = p.format, separator
			r.skipTitle(rows, title)
			r.useTitles(titles)
			if p.open != nil {
				p.open(r)
			}
			return rows[title:], true
		}
	}
	return nil, false
}

// useTitles takes the titles of a published format.
func (r *textReader) useTitles(titles []string) {
	r.titles, r.at, r.known = titles, titled(titles, r.options.chosen), true
}

func isWhole(cell string) bool { return allDigits([]byte(cell)) }

// isUnixTime reports whether the cell counts the seconds to a day of 1990 to 2039.
func isUnixTime(cell string) bool {
	seconds, _, ok := decimal([]byte(cell))
	return ok && 631_152_000 <= seconds && seconds < 2_208_988_800
}

// openARC makes a request of each block in a line's range.
func openARC(r *textReader) {
	r.ranges = true
	r.split = func(line []byte) ([][]byte, error) {
		row, err := r.splitCells(line)
		if err == nil && (len(row) < 2 || !allDigits(row[0])) {
			return nil, skip("skipped: not a first block and a number of blocks")
		}
		return row, err
	}
}

var memcachedOperations = strings.Fields("get gets set add replace cas append prepend delete incr decr")

// twitterOperation returns the operation's place, or -1. It is late where a key holds commas.
func twitterOperation[T string | []byte](row []T) int {
	for at := len(row) - 2; at >= 5; at-- {
		if slices.ContainsFunc(memcachedOperations, func(name string) bool { return strings.EqualFold(name, string(row[at])) }) {
			return at
		}
	}
	return -1
}

// openTwitter joins a key's pieces, and adds its size to the value's.
func openTwitter(r *textReader) {
	var size []byte
	r.parts = map[string]role{"key_size": sizeRole}
	r.split = func(line []byte) ([][]byte, error) {
		row, err := r.splitCells(line)
		at := twitterOperation(row)
		if at < 0 {
			at = len(row) - 2
		}
		if at < 5 {
			return nil, cmp.Or[error](err, skip("skipped: not a request in Twitter's format"))
		}
		if at > 5 {
			row = slices.Replace(row, 1, at-3, bytes.Join(row[1:at-3], []byte(",")))
		}
		keySize, _, _ := decimal(row[2])
		if valueSize, _, _ := decimal(row[3]); valueSize > 0 { // a miss has 0
			size = strconv.AppendInt(size[:0], keySize+valueSize, 10)
			row[3] = size
		}
		if !bytes.EqualFold(bytes.TrimRight(row[5], "sS"), []byte("get")) {
			r.tally.Add(r.line, "write", "counted among the requests")
		}
		return row, nil
	}
}

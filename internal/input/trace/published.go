package trace

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"decider/internal/input/textfile"
)

// published is the layout of a public trace that has no header.
type published struct {
	format    string
	separator byte // as it is published; a spreadsheet may have changed it
	at        columns
	fits      func(cells []string) bool
	open      func(*textReader, *table) // nil if its columns say all
}

var publishedLayouts = []published{
	{formatARC, textfile.Blanks, columns{-1, -1, 0, -1}, fitsARC, openARC},
	{formatMovieLens, textfile.DoubleColon, columns{3, 0, 1, -1}, fitsMovieLens, nil},
	{formatTwitter, ',', columns{0, 4, 1, 3}, fitsTwitter, openTwitter},
	{formatWikiBench, textfile.Blanks, columns{1, -1, 2, -1}, fitsWikiBench, nil},
}

// openPublished takes the layout that was asked for, or that nearly all rows of
// a table without a header fit, and reports whether there is one.
func (r *textReader) openPublished(t *table, head []string) bool {
	mayDetect := len(r.options.Columns) == 0 && slices.Contains([]string{"", formatCSV, formatTSV}, r.format)
	for _, p := range publishedLayouts {
		if r.format != p.format && !mayDetect {
			continue
		}
		for _, separator := range []byte{p.separator, t.splitter.Separator} {
			all := sampleOf(head, &textfile.Splitter{Separator: separator})
			rows := all.data()
			title := rows.title(rows.width())
			fits := func(r row) bool { return p.fits(r.cells) }
			if first := slices.IndexFunc(rows[:title], fits); first >= 0 {
				title = first
			}
			detected := len(rows) > 0 && 4*textfile.Matching(rows[title:], fits) >= 3*len(rows[title:]) && all.header(nil, rows.width()) < 0
			if !detected && (r.format != p.format || separator != t.splitter.Separator) {
				continue
			}
			if title > 0 {
				r.noteTitle(rows[:title])
				r.start = rows[title].line
			}
			t.splitter.Separator, t.at = separator, p.at
			r.format, r.cut, r.timed = p.format, t.cut, p.at[timeRole] >= 0
			r.clock.learn(t.times(rows[title:]), separator)
			if p.open != nil {
				p.open(r, t)
			}
			return true
		}
	}
	return false
}

func isWhole(cell string) bool { return allDigits([]byte(cell)) }

func allWhole(cells []string) bool { return textfile.Matching(cells, isWhole) == len(cells) }

// isUnixTime reports whether the cell counts the seconds to a day of 1990 to 2039.
func isUnixTime(cell string) bool {
	seconds, _, ok := decimal([]byte(cell))
	return ok && 631_152_000 <= seconds && seconds < 2_208_988_800
}

// fitsMovieLens knows: user, film, a rating of up to five stars, Unix time.
func fitsMovieLens(cells []string) bool {
	if len(cells) != 4 {
		return false
	}
	stars, err := strconv.ParseFloat(strings.Replace(cells[2], ",", ".", 1), 64)
	return allWhole(cells[:2]) && !isUnixTime(cells[0]) && err == nil && 0 <= stars && stars <= 5 && isUnixTime(cells[3])
}

// fitsWikiBench knows Wikipedia's trace of 2007: counter, Unix time, URL, "-" or "save".
func fitsWikiBench(cells []string) bool {
	return len(cells) == 4 && isWhole(cells[0]) && isUnixTime(cells[1]) && strings.HasPrefix(cells[2], "http") && (cells[3] == "-" || cells[3] == "save")
}

// maxBlocks is far more than one disk request has, and keeps a line from standing
// for requests without end.
const maxBlocks = 1 << 16

// fitsARC knows: first block, number of blocks, an unused 0, request number.
func fitsARC(cells []string) bool {
	return len(cells) == 4 && allWhole(cells) && cells[1] != "0" && cells[2] == "0"
}

// openARC makes a request of each block in a line's range.
func openARC(r *textReader, t *table) {
	const notARC skip = "skipped: not a first block and a number of blocks"
	var block, end int64
	var name []byte
	t.refine = func(row [][]byte, _ *cells) error {
		if len(row) < 2 || !allDigits(row[0]) || !allDigits(row[1]) {
			return notARC
		}
		first, _, firstOK := decimal(row[0])
		blocks, _, blocksOK := decimal(row[1])
		switch {
		case !firstOK || !blocksOK || blocks == 0:
			return notARC
		case blocks > maxBlocks:
			return fmt.Errorf("read as %s, the line asks for %d blocks, and the limit is %d; if this is another table, %s", formatARC, blocks, maxBlocks, howToChoose)
		}
		block, end = first, first+blocks
		return nil
	}
	r.read = func() (Entry, error) {
		if block == end {
			if _, err := r.nextLine(); err != nil {
				return Entry{}, err
			}
		}
		name = strconv.AppendInt(name[:0], block, 10)
		block++
		return Entry{Object: name}, nil
	}
}

// twitterTail counts the cells after the key: its size, the value's size, client,
// operation and time to live.
const twitterTail = 5

var memcachedOperations = strings.Fields("get gets set add replace cas append prepend delete incr decr")

func fitsTwitter(cells []string) bool {
	if len(cells) < 2+twitterTail {
		return false
	}
	tail := cells[len(cells)-twitterTail:]
	return isNumeric(cells[0]) && allWhole(tail[:2]) && slices.Contains(memcachedOperations, strings.ToLower(tail[3]))
}

// openTwitter reads a line from both ends, since keys may hold commas.
func openTwitter(r *textReader, t *table) {
	const notTwitter skip = "skipped: not a request in Twitter's format"
	var size []byte
	t.refine = func(row [][]byte, c *cells) error {
		if len(row) < 2+twitterTail {
			return notTwitter
		}
		key, tail := row[1:len(row)-twitterTail], row[len(row)-twitterTail:]
		if len(key) > 1 {
			c.object = bytes.Join(key, []byte(","))
		}
		c.client, c.size = tail[2], tail[1]
		keySize, _, _ := decimal(tail[0])
		if valueSize, _, _ := decimal(tail[1]); valueSize > 0 { // a miss has 0
			size = strconv.AppendInt(size[:0], keySize+valueSize, 10)
			c.size = size
		}
		if !bytes.EqualFold(bytes.TrimRight(tail[3], "sS"), []byte("get")) {
			r.tally.Add(r.line, "write", "counted among the requests")
		}
		return nil
	}
}

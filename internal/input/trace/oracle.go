package trace

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"time"

	"decider/internal/fault"
	"decider/internal/input/textfile"
)

// record is a request in libCacheSim's oracleGeneral format, little-endian.
type record [24]byte

func (r *record) seconds() int64 { return int64(binary.LittleEndian.Uint32(r[0:])) }
func (r *record) object() uint64 { return binary.LittleEndian.Uint64(r[4:]) }
func (r *record) size() int64    { return int64(binary.LittleEndian.Uint32(r[12:])) }
func (r *record) next() int64    { return int64(binary.LittleEndian.Uint64(r[16:])) }

func (r *record) enter(a *textfile.Account, o Options) {
	for i, of := range []role{timeRole, objectRole, sizeRole} {
		c := textfile.Column{Number: i + 1, Use: roleNames[of], Sample: fmt.Sprint([]any{r.seconds(), r.object(), r.size()}[i])}
		if o.without[of] {
			c.Use = textfile.Irrelevant
		}
		a.Enter(c)
	}
	a.Enter(textfile.Column{Number: 4, Title: "next request", Use: textfile.Irrelevant, Sample: fmt.Sprint(r.next())})
}

// isOracle goes by the last field, for the format has no header: the index of
// the object's next request lies ahead, or says that there is none.
func isOracle(head []byte) bool {
	const longest = 1 << 35 // requests; eight bytes of text in any encoding make more
	n := len(head) / len(record{})
	for i := range n {
		next := (*record)(head[i*len(record{}):]).next()
		if next != -1 && next != math.MaxInt64 && (next <= int64(i) || next > longest) {
			return false
		}
	}
	return n > 0
}

func openOracle(content io.ReadCloser, path string, o Options) (*Reader, error) {
	if len(o.chosen) > 0 {
		return nil, fault.Inputf("%s: the format %s has no columns to choose; only none, which leaves one out", path, formatOracle)
	}
	if o.Order == orderAuto {
		o.Order = orderFile // its records count on their places
	}
	r := &Reader{path: path, options: o, content: content, format: formatOracle, timed: !o.without[timeRole]}
	var rec record
	var object []byte
	r.read = func() (Entry, error) {
		_, err := io.ReadFull(content, rec[:])
		switch {
		case errors.Is(err, io.ErrUnexpectedEOF):
			return Entry{}, fault.Inputf("%s: the file ends inside record %d; is it cut short?", path, r.line+1)
		case errors.Is(err, io.EOF) && r.line == 0:
			return Entry{}, fault.Inputf("%s: the file is empty", path)
		case err != nil:
			return Entry{}, err
		}
		at := instant{count: rec.seconds(), unit: cmp.Or(o.TimeUnit, time.Second)}
		r.line++
		if r.line == 1 {
			r.clock.first = at
			rec.enter(&r.account, o)
		}
		object = strconv.AppendUint(object[:0], rec.object(), 10)
		e := Entry{Object: object}
		if r.timed {
			e.Time = at.since(r.clock.first)
		}
		if !o.without[sizeRole] {
			e.Size = rec.size()
		}
		if e.Time >= maxSpan {
			return Entry{}, r.fail(errors.New("the record's time is over 100 years after the first; is the time unit right?"))
		}
		return e, nil
	}
	return r, nil
}

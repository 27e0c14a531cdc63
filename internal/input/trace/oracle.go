package trace

import (
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"strconv"
	"time"

	"decider/internal/fault"
)

const formatOracle = "oraclegeneral"

// record is a request in libCacheSim's oracleGeneral format, little-endian.
type record [24]byte

func (r *record) seconds() int64 { return int64(binary.LittleEndian.Uint32(r[0:])) }
func (r *record) object() uint64 { return binary.LittleEndian.Uint64(r[4:]) }
func (r *record) size() int64    { return int64(binary.LittleEndian.Uint32(r[12:])) }
func (r *record) next() int64    { return int64(binary.LittleEndian.Uint64(r[16:])) }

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

type oracle struct {
	record record
	object []byte
}

func openOracle(content io.ReadCloser, path string, o Options) *Reader {
	r := &Reader{path: path, text: content, format: formatOracle, timed: true, records: &oracle{}}
	r.clock.unit = cmp.Or(o.TimeUnit, time.Second)
	return r
}

func (r *Reader) nextRecord() (Entry, error) {
	o := r.records
	_, err := io.ReadFull(r.text, o.record[:])
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return Entry{}, fault.Inputf("%s: the file ends inside record %d; is it cut short?", r.path, r.requests+1)
	case err != nil:
		return Entry{}, err
	}
	at := instant{count: o.record.seconds(), unit: r.clock.unit}
	if r.requests++; r.requests == 1 {
		r.clock.first = at
	}
	r.clock.now = max(r.clock.now, at.since(r.clock.first))
	o.object = strconv.AppendUint(o.object[:0], o.record.object(), 10)
	return Entry{Time: r.clock.now, Object: o.object, Size: o.record.size()}, nil
}

package bridge

import (
	"bytes"
	"errors"
	"fmt"
	"time"

	"github.com/vmihailenco/msgpack/v5"
	"github.com/vmihailenco/msgpack/v5/msgpcode"

	"decider/internal/model"
)

// ProtocolVersion is the version that this server speaks.
const ProtocolVersion = 1

// maxDepth is well beyond the nesting of any valid message.
const maxDepth = 8

type eventKind int64

const (
	eventRequest eventKind = iota
	eventRetransmit
	eventInterest
	eventData
	eventMessage
	eventDelivered
	eventGaveUp
	eventTimer
	eventLink
	eventHolds
	eventTransfer

	eventFields = 7
	countFields = 5
)

type event struct {
	kind                            eventKind
	time                            time.Duration
	node, face, object, tag, detail int64
	text                            string
}

// message is any of a client's messages after its hello.
type message struct {
	kind string

	names  []string
	events []event
	// upcoming are the timers that are due next, with no other event between them.
	upcoming []event

	time       time.Duration
	counts     []model.LinkCount
	nativeHits int64
}

// decoder reads MessagePack, keeping its first error. It never trusts a length
// beyond the bytes that are left, as msgpack's own functions would.
type decoder struct {
	bytes bytes.Buffer // what is left of the message
	pack  *msgpack.Decoder
	err   error
}

func (d *decoder) reset(data []byte) {
	d.bytes = *bytes.NewBuffer(data)
	d.err = nil
	if d.pack == nil {
		d.pack = msgpack.NewDecoder(&d.bytes)
	}
}

func (d *decoder) note(err error) {
	if d.err == nil {
		d.err = err
	}
}

func (d *decoder) integer() int64 {
	n, size := leadingInteger(d.bytes.Bytes())
	if size > 0 {
		d.bytes.Next(size)
		return n
	}
	n, err := d.pack.DecodeInt64()
	d.note(err)
	return n
}

func (d *decoder) length(n int, err error) int {
	d.note(err)
	if n > d.bytes.Len() {
		d.note(errors.New("it is cut short"))
	}
	if d.err != nil {
		return 0
	}
	return max(n, 0)
}

func (d *decoder) text() string { return string(d.rawText()) }

// rawText returns a part of the message.
func (d *decoder) rawText() []byte { return d.bytes.Next(d.length(d.pack.DecodeBytesLen())) }

// records reads the header of a flat array, and returns how many records it holds.
func (d *decoder) records(fields int) int {
	n := d.length(d.pack.DecodeArrayLen())
	if n%fields != 0 {
		d.note(fmt.Errorf("a list of %d numbers is not of records of %d", n, fields))
		return 0
	}
	return n / fields
}

// skip passes over one value, refusing deep nesting, on which msgpack would
// recurse until the stack overflows.
func (d *decoder) skip(depth int) {
	code, err := d.pack.PeekCode()
	d.note(err)
	if depth > maxDepth {
		d.note(errors.New("it is nested too deeply"))
	}
	children := 0
	switch {
	case d.err != nil:
	case msgpcode.IsFixedArray(code) || code == msgpcode.Array16 || code == msgpcode.Array32:
		children = d.length(d.pack.DecodeArrayLen())
	case msgpcode.IsFixedMap(code) || code == msgpcode.Map16 || code == msgpcode.Map32:
		children = 2 * d.length(d.pack.DecodeMapLen())
	case msgpcode.IsString(code) || msgpcode.IsBin(code):
		d.rawText()
	case msgpcode.IsExt(code):
		d.note(errors.New("it has an extension type"))
	default:
		d.note(d.pack.Skip())
	}
	for ; children > 0 && d.err == nil; children-- {
		d.skip(depth + 1)
	}
}

// begin reads a message's type, and returns the number of fields after it.
func (d *decoder) begin(data []byte) (kind string, fields int) {
	d.reset(data)
	fields = d.records(1) - 1
	if fields < 0 {
		d.note(errors.New("it has no type"))
	}
	text := d.rawText()
	if string(text) == "events" {
		return "events", fields // with no allocation
	}
	return string(text), fields
}

// fieldsOf returns the least number of fields in a message of that type.
func fieldsOf(kind string) (fields int, known bool) {
	switch kind {
	case "events":
		return 2, true
	case "finish":
		return 3, true
	}
	return 0, kind == "more"
}

// decode fills m, reusing its slices. Fields past those that it knows are ignored.
func (d *decoder) decode(data []byte, m *message) error {
	var fields int
	m.kind, fields = d.begin(data)
	m.names, m.events, m.upcoming, m.counts = m.names[:0], m.events[:0], m.upcoming[:0], m.counts[:0]
	want, known := fieldsOf(m.kind)
	switch {
	case d.err != nil:
	case !known || fields < want:
		d.note(fmt.Errorf("there is no message %.40q with %d fields", m.kind, fields))
	case m.kind == "events":
		for n := d.records(1); n > 0 && d.err == nil; n-- {
			m.names = append(m.names, d.text())
		}
		for n := d.records(eventFields); n > 0 && d.err == nil; n-- {
			m.events = append(m.events, event{
				eventKind(d.integer()), time.Duration(d.integer()), d.integer(), d.integer(), d.integer(), d.integer(), d.integer(), "",
			})
		}
		if fields > 2 {
			d.texts(m.events)
		}
		if fields > 3 {
			for n := d.records(2); n > 0 && d.err == nil; n-- {
				m.upcoming = append(m.upcoming, event{kind: eventTimer, time: time.Duration(d.integer()), tag: d.integer()})
			}
		}
	case m.kind == "finish":
		m.time = time.Duration(d.integer())
		for n := d.records(countFields); n > 0 && d.err == nil; n-- {
			m.counts = append(m.counts, model.LinkCount{
				Interests: d.integer(), Data: d.integer(), Nacks: d.integer(), Bytes: d.integer(), Drops: d.integer(),
			})
		}
		m.nativeHits = d.integer()
		d.unsent(m.counts, fields > 3)
	}
	return malformed(d.err)
}

// unsent reads the bytes that each link's queues dropped, if the client has counted them.
func (d *decoder) unsent(counts []model.LinkCount, given bool) {
	if given && d.records(1) != len(counts) {
		d.note(errors.New("its unsent bytes are not one number for each link"))
	}
	for i := range counts {
		c := &counts[i]
		switch {
		case given:
			c.Unsent = d.integer()
			if c.Unsent < 0 || c.Unsent > c.Bytes {
				c.Unsent = model.NotCounted
			}
		case c.Drops > 0:
			c.Unsent = model.NotCounted
		}
	}
}

// texts reads a flat list of an event's index and its text.
func (d *decoder) texts(events []event) {
	for n := d.records(2); n > 0 && d.err == nil; n-- {
		i, text := d.integer(), d.text()
		if i >= 0 && i < int64(len(events)) {
			events[i].text = text
		} else {
			d.note(fmt.Errorf("it has a text for event %d of %d", i, len(events)))
		}
	}
}

func decodeHello(data []byte) (Hello, error) {
	var d decoder
	var hello Hello
	d.reset(data)
	d.skip(0)
	if d.err != nil {
		return hello, malformed(d.err)
	}
	if kind, fields := d.begin(data); kind != "hello" || fields < 2 {
		return hello, malformed(errors.New("the first message must be a hello"))
	}
	if version := d.integer(); d.err == nil && version != ProtocolVersion {
		return hello, fmt.Errorf("the scenario speaks protocol version %d and this server version %d; "+
			"compile the scenario again with this decider", version, ProtocolVersion)
	}
	d.note(d.pack.Decode(&hello))
	return hello, malformed(d.err)
}

func malformed(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("the client's message is malformed: %w", err)
}

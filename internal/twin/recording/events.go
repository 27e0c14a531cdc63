package recording

import (
	"bytes"
	"math"
	"path/filepath"
	"time"
)

// Kind is what an event does.
type Kind uint8

// The events of a face.
const (
	Opened   Kind = iota
	Closed        // with its routes and pending Interests
	Formed        // its application's Interests have Form from now on
	Asked         // for Name; Draw is what the turn would have had with no retransmission
	Again         // likewise, and it was a retransmission
	Early         // for Name before Decider took over, with Fate; it has left by Faces
	Produced      // Name, at time 0
	Linked        // its link is Link from now on
	ofFaces       // the kinds before this are a face's
)

// The events of a node.
const (
	Routed   Kind = ofFaces + iota // prefix Text leads to Faces, best first, at Costs if it gives any
	Strategy                       // prefix Text has forwarding strategy Class
	Roles                          // it has the roles Number
	Serves                         // an application starts (On) or stops serving prefix Text
	Limit                          // its store takes Number packets
	Policy                         // its store has policy Class
	Managed                        // its store gets Data of NFD's management, fresh for Number ns
	Moved                          // it has the position and velocity Motion
	Placed                         // the scenario stores Name, with Answer; On if as unsolicited
	End                            // the run stops
)

var kindNames = [...]string{
	Opened: "open", Closed: "close", Formed: "form", Asked: "ask", Again: "again", Early: "early", Produced: "produce", Linked: "link",
	Routed: "route", Strategy: "strategy", Roles: "roles", Serves: "serves", Limit: "limit", Policy: "policy",
	Managed: "managed", Moved: "moved", Placed: "place", End: "end",
}

// These stand in place of the time at which an event was scheduled.
const (
	Beforehand time.Duration = -2 // before Decider took over
	AtTakeover time.Duration = -1 // the event is part of taking over
)

// Event is a row of the events file. Each kind uses only some fields.
type Event struct {
	Time time.Duration
	// Scheduled is when ns-3 learned of it. Of two events at one Time, the older is first.
	Scheduled time.Duration
	Kind      Kind
	At        int32 // the face or the node

	Name, Draw  int32 // Draw is -1 for none
	On          bool
	Fate        Fate
	Number      int64
	Text, Class string
	Faces       []int32
	Costs       []float64
	Form        Form
	Link        Link
	Answer      Answer
	Motion      [6]float64
}

// Fate is what became of an Interest before Decider took over.
type Fate string

// The fates.
const (
	Refused Fate = "refused"
	Pending Fate = "pending"
	Hit     Fate = "hit"
)

// Link is a face's side of a link.
type Link struct {
	Rate  int64 // bit/s
	Delay time.Duration
	// Queue is in packets, or in bytes if QueueInBytes is set.
	Queue        int64
	QueueInBytes bool
	// Loss is the chance that an arriving packet is lost, or each of its LossUnits if that is not 0.
	Loss            float64
	LossUnitsInByte int
}

// Events reads a twin's events in order, and checks each.
type Events struct {
	// Event is the one that Next has come to.
	Event
	table *table
	twin  *Twin
	nodes int
}

// Events opens the events of a twin with this many nodes. Close them.
func (t *Twin) Events(nodes int) (*Events, error) {
	table, err := openTable(filepath.Join(t.Dir, EventsFile), "time_ns,scheduled_ns,event,at,values")
	return &Events{table: table, twin: t, nodes: nodes}, err
}

// Close releases the file.
func (e *Events) Close() { e.table.close() }

// Errorf returns an error that names the file and the line of the present event.
func (e *Events) Errorf(format string, args ...any) error {
	e.table.failf(format, args...)
	return e.table.err
}

// Next reads one more event. The last is End.
func (e *Events) Next() error {
	t := e.table
	if !t.next() {
		return e.Errorf("the file stops before the event \"end\", so it is not whole")
	}
	e.Time = time.Duration(t.integer("the time", int64(e.Time), int64(MaxTime)))
	e.Scheduled = time.Duration(t.integer("the time of scheduling", int64(Beforehand), int64(e.Time)))
	e.readKind()
	if e.Kind < ofFaces {
		e.At = t.index("the face", len(e.twin.Faces))
		if t.err == nil {
			e.readOfFace(&e.twin.Faces[e.At])
		}
	} else {
		e.At = t.index("the node", e.nodes)
		e.readOfNode()
	}
	t.done()
	return t.err
}

func (e *Events) readKind() {
	cell := e.table.cell()
	if string(cell) == kindNames[Asked] {
		e.Kind = Asked
		return
	}
	for kind, name := range kindNames {
		if string(cell) == name {
			e.Kind = Kind(kind)
			return
		}
	}
	e.table.failf("there is no event %q", cell)
}

func (e *Events) readOfFace(face *Face) {
	t, names := e.table, len(e.twin.Names)
	if e.Kind > Closed && (e.Kind == Linked) != (face.Device != nil) {
		t.failf("face %d is not of the kind that has the event %q", e.At, kindNames[e.Kind])
	}
	switch e.Kind {
	case Formed:
		e.Form = Form{
			Lifetime:   t.duration("the lifetime"),
			Selectors:  uint8(t.integer("the selectors", 0, CanBePrefix|MustBeFresh)),
			HopLimit:   int16(t.integer("the hop limit", -1, math.MaxUint8)),
			OtherBytes: t.size("the Interest's other bytes"),
		}
	case Asked, Again:
		e.Name = t.index("the name", names)
		e.Draw = e.Name
		if t.more() {
			e.Draw = int32(t.integer("the draw", -1, int64(names)-1))
		}
	case Early:
		e.Name = t.index("the name", names)
		e.readFate()
		e.readFaces(face.Node)
	case Produced:
		e.Name = t.index("the name", names)
	case Linked:
		e.readLink()
	}
}

func (e *Events) readOfNode() {
	t := e.table
	switch e.Kind {
	case Routed:
		e.Text = t.name()
		e.readFaces(e.At)
	case Strategy:
		e.Text = t.name()
		e.Class = t.tail()
	case Roles:
		e.Number = t.integer("the roles", 0, 3)
	case Serves:
		e.On = e.flag()
		e.Text = t.name()
	case Limit:
		e.Number = t.integer("the limit", 0, 1<<30)
	case Policy:
		e.Class = t.tail()
	case Managed:
		e.Number = int64(t.duration("the freshness"))
	case Moved:
		e.readMotion()
	case Placed:
		e.Name = t.index("the name", len(e.twin.Names))
		e.On = e.flag()
		e.Answer = t.answer(0)
	}
}

func (e *Events) flag() bool { return e.table.integer("the flag", 0, 1) == 1 }

func (e *Events) readFate() {
	e.Fate = Fate(e.table.cell())
	if e.Fate != Refused && e.Fate != Pending && e.Fate != Hit {
		e.table.failf("the Interest is %q, and must be refused, pending or hit", e.Fate)
	}
}

// readFaces reads faces, each of which may have a colon and a cost after it.
func (e *Events) readFaces(node int32) {
	t := e.table
	e.Faces, e.Costs = nil, nil
	for t.more() {
		number, cost, costed := bytes.Cut(t.cell(), []byte(":"))
		face := int32(t.whole("a face", number, 0, int64(len(e.twin.Faces))-1))
		if t.err == nil && e.twin.Faces[face].Node != node {
			t.failf("face %d is not node %d's", face, node)
		}
		e.Faces = append(e.Faces, face)
		if costed {
			e.Costs = append(e.Costs, t.real("the cost", cost, 0, math.MaxUint64))
		}
	}
}

func (e *Events) readLink() {
	t := e.table
	e.Link = Link{
		Rate:         t.integer("the rate", 1, math.MaxInt64),
		Delay:        t.duration("the delay"),
		Queue:        t.integer("the queue", 0, math.MaxUint32),
		QueueInBytes: e.unit() != 0,
		Loss:         t.real("the loss", t.cell(), 0, 1),
	}
	e.Link.LossUnitsInByte = e.unit()
}

func (e *Events) unit() (inByte int) {
	cell := e.table.cell()
	inByte, ok := map[string]int{"packets": 0, "bytes": 1, "bits": 8}[string(cell)]
	if !ok {
		e.table.failf("the unit is %q, and must be packets, bytes or bits", cell)
	}
	return inByte
}

func (e *Events) readMotion() {
	values := bytes.Fields(e.table.cell())
	if len(values) != len(e.Motion) {
		e.table.failf("a move needs a position and a velocity, of three numbers each")
		return
	}
	for i, text := range values {
		e.Motion[i] = e.table.real("a coordinate", text, -math.MaxFloat32, math.MaxFloat32)
	}
}

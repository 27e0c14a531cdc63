package state

import (
	"time"

	"decider/internal/idmap"
	"decider/internal/model"
)

// NoLink is the face between two nodes that are not neighbours.
const NoLink = idmap.Absent

// CentralityPeriod is how long centrality may lag where links come and go. Any change can
// alter every node's, which would be costly, and a Data would seldom meet the values that
// its Interest did.
const CentralityPeriod = time.Second

// Links knows which nodes are joined, and which links work.
type Links struct {
	faces    []face
	links    []link
	adjacent *idmap.Map // a node and a neighbour, to the face between them
	// Betweenness and EgoBetweenness are by node, and nil until a strategy asks.
	Betweenness, EgoBetweenness []float64
}

type face struct {
	peer int32
	cost float64
}

type link struct {
	outages int // those under way, which may overlap
	// heard says that it is no wire: its first node hears its second on a shared medium.
	heard bool
	// absent says that it is intermittent, and does not exist now.
	absent bool
}

func newLinks(g *model.Graph) Links {
	l := Links{adjacent: idmap.NewBounded(len(g.Nodes), len(g.Nodes))}
	for _, described := range g.Links {
		l.Add(described, false)
	}
	for f := range l.Faces() {
		if l.Between(l.Owner(f), l.Peer(f)) == NoLink {
			l.Prefer(f)
		}
	}
	return l
}

// Add appends a link that is up, and returns its first face.
func (l *Links) Add(described model.Link, heard bool) int32 {
	l.faces = append(l.faces, face{described.B, described.Cost}, face{described.A, described.Cost})
	l.links = append(l.links, link{heard: heard, absent: described.Intermittent})
	return l.Faces() - 2
}

// Prefer makes the face the one by which its node reaches its peer.
func (l *Links) Prefer(face int32) { l.adjacent.Set(l.Owner(face), l.Peer(face), face) }

// ForgetCentrality has it computed anew when a strategy next asks.
func (l *Links) ForgetCentrality() { l.Betweenness, l.EgoBetweenness = nil, nil }

// Faces returns the number of faces.
func (l *Links) Faces() int32 { return int32(len(l.faces)) }

// Between returns the face from a node to a neighbour, or NoLink.
func (l *Links) Between(node, other int32) int32 { return l.adjacent.Get(node, other) }

// Peer returns the node at the far end of a face, or -1 for a face that is not a link's.
func (l *Links) Peer(face int32) int32 {
	if face < 0 {
		return -1
	}
	return l.faces[face].peer
}

// Owner returns the node that has a link's face.
func (l *Links) Owner(face int32) int32 { return l.faces[face^1].peer }

// Cost returns the cost of the face's link.
func (l *Links) Cost(face int32) float64 { return l.faces[face].cost }

// Up reports whether the face's link works.
func (l *Links) Up(face int32) bool { return !l.Failed(face) && l.Exists(face) }

// Failed reports whether the face's link has an outage, whether or not it exists.
func (l *Links) Failed(face int32) bool { return l.links[face>>1].outages > 0 }

// Exists is false for an intermittent link between its contacts.
func (l *Links) Exists(face int32) bool { return !l.links[face>>1].absent }

// SetExists begins or ends a contact of the face's link.
func (l *Links) SetExists(face int32, exists bool) { l.links[face>>1].absent = !exists }

// Joins reports whether a working link leads from a node to the other.
func (l *Links) Joins(node, other int32) bool {
	face := l.Between(node, other)
	return face != NoLink && l.Up(face)
}

// AddOutages adds 1 or -1 to the outages of the face's link.
func (l *Links) AddOutages(face int32, by int) { l.links[face>>1].outages += by }

// SetUp says whether the face's link works, whatever went before.
func (l *Links) SetUp(face int32, up bool) {
	outages := 1
	if up {
		outages = 0
	}
	l.links[face>>1].outages = outages
}

// Heard reports whether the face's link is on a shared medium.
func (l *Links) Heard(face int32) bool { return l.links[face>>1].heard }

// Silent reports whether the face leads to a node that has not been heard lately.
func (l *Links) Silent(face int32) bool { return l.Heard(face) && !l.Up(face) }

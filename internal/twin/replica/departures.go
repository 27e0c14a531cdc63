package replica

import (
	"fmt"
	"slices"
)

// departure is a way in which a run on a twin may differ from the same run on ndnSIM.
type departure string

const (
	timerTie         departure = "a packet meets one of NFD's timers in the same nanosecond, and either may be first"
	recordedTie      departure = "the scenario acts in the same nanosecond as a packet or a timer, and either may be first"
	nackTie          departure = "two Nacks arrive in the same nanosecond, and either may be first"
	oldNonce         departure = "an Interest loops back so late that NFD may have forgotten its nonce"
	flooding         departure = "multicast forwarding is followed, but not held to ndnSIM's"
	longerName       departure = "an Interest by prefix takes only Data of its own name"
	newName          departure = "a producer of the scenario's own is asked for a name that it was not asked for in the recording"
	otherData        departure = "two different Data have one name, and the twin takes them for one"
	noRetransmission departure = "a consumer would have retransmitted, and the twin does not know how it does that"
	unrecordedTurn   departure = "a consumer retransmits after its last recorded Interest, at a random time that the twin does not know"
	unsteady         departure = "a consumer retransmits, and the scenario changes what it draws its names from"
	resized          departure = "the scenario changes a store's size, and cache.size holds in its place"
	unseenManagement departure = "a priority_fifo store is larger than it was recorded, and would hold more Data of NFD's management"
)

// depart notes the first departure of each kind. The node is -1 if none is concerned.
func (s *simulation) depart(kind departure, node int32) {
	// A strategy with foresight has no run on ndnSIM, so any order of one instant is as good.
	tie := kind == timerTie || kind == recordedTie || kind == nackTie
	if slices.Contains(s.departed, kind) || (tie && s.Foresight != nil) {
		return
	}
	where := fmt.Sprintf("first at %.12g s", s.now.Seconds())
	if node >= 0 {
		where += ", node " + s.nodeName(node)
	}
	s.departed = append(s.departed, kind)
	s.departures = append(s.departures, fmt.Sprintf("%s (%s)", kind, where))
}

func (s *simulation) nodeName(node int32) string { return s.core.World().Graph.Nodes[node].Name }

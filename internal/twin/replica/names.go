package replica

import (
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"decider/internal/twin/recording"
)

// chunksAhead is how far beyond a chunk that has been asked for a strategy can prefetch.
const chunksAhead = 32

const none = -1

// name begins with what every packet needs of it, so that this shares a cache line.
type name struct {
	// object is the core's id for it, which it gets when it first shows in the run.
	object      int32
	class       int32
	classesSeen int32
	// made says that its Data has been, and told that the core knows that Data as it is.
	made, told      bool
	wanted, chained bool
	oneHop          bool  // it is under /localhop
	next            int32 // its video's next chunk, once chained
	data            recording.Answer
	recording.Name
}

type names struct {
	all      []name
	byObject []int32
	video    []string
	// These two are made on first use.
	byURI    map[string]int32
	prefixes map[string]bool
}

func (ns *names) add(n recording.Name) int32 {
	ns.all = append(ns.all, name{Name: n, object: none, next: none, oneHop: covers("/localhop", n.URI)})
	return int32(len(ns.all) - 1)
}

func covers(prefix, name string) bool {
	rest, found := strings.CutPrefix(name, strings.TrimSuffix(prefix, "/"))
	return found && (rest == "" || rest[0] == '/')
}

// hasLonger reports whether the name is a prefix of another.
func (ns *names) hasLonger(id int32) bool {
	if ns.prefixes == nil {
		ns.prefixes = map[string]bool{}
		for i := range ns.all {
			for prefix, more := parent(ns.all[i].URI); more && !ns.prefixes[prefix]; prefix, more = parent(prefix) {
				ns.prefixes[prefix] = true
			}
		}
	}
	return ns.prefixes[ns.all[id].URI]
}

func (s *simulation) objectOf(id int32) int32 {
	n := &s.names.all[id]
	if n.object == none {
		n.object = int32(len(s.names.byObject))
		s.names.byObject = append(s.names.byObject, id)
		s.scenario.Learn(n.URI)
	}
	return n.object
}

// want returns the object that an Interest asks for. Pointers to names are stale afterwards.
func (s *simulation) want(id int32) int32 {
	object := s.objectOf(id)
	if n := &s.names.all[id]; !n.wanted {
		n.wanted = true
		if slices.ContainsFunc(s.names.video, func(prefix string) bool { return covers(prefix, n.URI) }) {
			s.chainChunks(id)
		}
	}
	return object
}

func (s *simulation) chainChunks(id int32) {
	for ahead := 0; ahead < chunksAhead && id != none; ahead++ {
		if !s.names.all[id].chained {
			next, object := s.names.after(id), int32(none)
			if next != none {
				object = s.objectOf(next)
			}
			s.names.all[id].chained, s.names.all[id].next = true, next
			s.scenario.Chunk(s.names.all[id].object, object)
		}
		id = s.names.all[id].next
	}
}

// after returns the chunk that follows a name, which need not be in the recording.
func (ns *names) after(id int32) int32 {
	next, ok := nextChunk(ns.all[id].Name)
	if !ok {
		return none
	}
	if ns.byURI == nil {
		ns.byURI = map[string]int32{}
		for i := range ns.all {
			ns.byURI[ns.all[i].URI] = int32(i)
		}
	}
	if _, known := ns.byURI[next.URI]; !known {
		ns.byURI[next.URI] = ns.add(next)
	}
	return ns.byURI[next.URI]
}

// The first bytes of a sequence number and of a segment number, in NDN's older convention.
const sequenceMarker, segmentMarker = 0xfe, 0x00

// nextChunk counts up a name's last component, as ns3-scenarios/scenario/catalogue.cpp does.
func nextChunk(n recording.Name) (recording.Name, bool) {
	cut := strings.LastIndexByte(n.URI, '/') + 1
	last, grown, ok := nextComponent(n.URI[cut:])
	return recording.Name{URI: n.URI[:cut] + last, Bytes: n.Bytes + grown, Sequence: n.Sequence + 1}, ok
}

func nextComponent(text string) (next string, grown int32, ok bool) {
	if kind, digits, typed := strings.Cut(text, "="); typed {
		number, err := strconv.ParseUint(digits, 10, 64)
		return fmt.Sprint(kind, "=", number+1), integerWidth(number+1) - integerWidth(number), err == nil && (kind == "seq" || kind == "seg")
	}
	value, err := url.PathUnescape(text)
	if err != nil || value == "" {
		return "", 0, false
	}
	if width := len(value) - 1; (value[0] == sequenceMarker || value[0] == segmentMarker) && slices.Contains([]int{1, 2, 4, 8}, width) {
		next = nextMarked(value)
	} else {
		next = countUp(value)
	}
	return escape(next), tlv(int32(len(next))) - tlv(int32(len(value))), next != ""
}

func nextMarked(value string) string {
	var number uint64
	for _, b := range []byte(value[1:]) {
		number = number<<8 | uint64(b)
	}
	number++
	next := []byte{value[0]}
	for shift := 8 * (integerWidth(number) - 1); shift >= 0; shift -= 8 {
		next = append(next, byte(number>>shift))
	}
	return string(next)
}

// countUp adds 1 to the last number before any file extension, as in chunk-009.m4s.
func countUp(value string) string {
	stem := value
	if dot := strings.LastIndexByte(value, '.'); dot >= 0 {
		stem = value[:dot]
	}
	text, at := []byte(value), strings.LastIndexAny(stem, "0123456789")
	if at < 0 {
		return ""
	}
	for ; text[at] == '9'; at-- {
		text[at] = '0'
		if at == 0 || text[at-1] < '0' || text[at-1] > '9' {
			return string(slices.Insert(text, at, '1'))
		}
	}
	text[at]++
	return string(text)
}

// escape writes a component as ndn-cxx does.
func escape(value string) string { return strings.ReplaceAll(url.QueryEscape(value), "+", "%20") }

package decisionlog

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// fields reads one line of a log from the left, and keeps its first fault.
type fields struct {
	left  string
	ended bool
	nodes []string
	fault string
}

func (f *fields) check(ok bool, fault string) {
	if !ok {
		f.fault = cmp.Or(f.fault, fault)
	}
}

func (f *fields) text() string {
	f.check(!f.ended, "too few fields")
	field, left, more := strings.Cut(f.left, "\t")
	f.left, f.ended = left, !more
	return field
}

func (f *fields) time(field string) time.Duration {
	at, err := strconv.ParseInt(field, 10, 64)
	f.check(err == nil, "no time")
	return time.Duration(at)
}

func (f *fields) real() float64 {
	v, err := strconv.ParseFloat(f.text(), 64)
	f.check(err == nil && !math.IsNaN(v) && !math.IsInf(v, 0), "no position")
	return v
}

// node takes -1 as lowest where the field may be empty.
func (f *fields) node(lowest int) int32 {
	id, err := strconv.Atoi(f.text())
	f.check(err == nil && id >= lowest && id < len(f.nodes), "an unknown node")
	if f.fault != "" {
		return -1
	}
	return int32(id)
}

func (f *fields) name(id int32) string {
	if id < 0 {
		return ""
	}
	return f.nodes[id]
}

func (f *fields) step(first string) *Step {
	s := &Step{Time: f.time(first), NodeID: f.node(0), PeerID: f.node(-1), FromID: f.node(-1), Kind: f.text(), Event: f.text(), Object: f.text()}
	s.Node, s.Peer, s.From = f.name(s.NodeID), f.name(s.PeerID), f.name(s.FromID)
	return s
}

func (f *fields) network() *Network {
	var n Network
	err := json.Unmarshal([]byte(f.left), &n)
	f.check(err == nil && len(n.Capacities) == len(f.nodes) && len(n.Positions) == len(f.nodes), "no network")
	ids := slices.Concat(n.Producers, n.Consumers)
	for _, l := range n.Links {
		ids = append(ids, l[:]...)
	}
	for _, away := range n.Away {
		ids = append(ids, int32(max(-1, min(away[0], int64(len(f.nodes))))))
	}
	f.check(!slices.ContainsFunc(ids, func(id int32) bool { return id < 0 || int(id) >= len(f.nodes) }), "an unknown node")
	if f.fault != "" {
		return nil
	}
	return &n
}

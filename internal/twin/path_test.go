package twin_test

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"decider/internal/input/experiment"
	"decider/internal/session"
	"decider/internal/twin"
	"decider/internal/twin/recording"
	_ "decider/strategies"
)

// path is a twin written by hand, whose results can be worked out on paper:
//
//	consumer -- router -- producer
//	   0    1  2      3  4        5      the faces
//
// Only the router has a store. Each link takes 10 ms, and 1 µs for a byte. An Interest's frame
// has 25 bytes and a Data's 133, so a hit takes 20.158 ms and a miss twice that.
type path struct {
	// events come after the set-up, and the run ends at 9 s.
	events string
	// pace replaces the consumer's, and "null" makes it one whose retransmissions are unknown.
	pace, notes string
}

const (
	hitMs  = 20.158
	missMs = 2 * hitMs
)

const description = `{"format": 1, "seed": 1, %s
"network": {"observes": true, "payload": 100, "lifetime": 2000000000,
 "nodes": [{"name": "consumer", "consumer": true, "policy": "lru"}, {"name": "router", "store": 2, "policy": "lru"},
  {"name": "producer", "producer": true, "policy": "lru"}],
 "links": [{"a": 0, "b": 1, "rate": 8000000, "delay": 10000000, "queue": 9}, {"a": 1, "b": 2, "rate": 8000000, "delay": 10000000, "queue": 9}]},
"clock": {"rounds_seconds": true, "sends_by_integers": true},
"own_interest": {"lifetime_ns": 2000000000, "hop_limit": -1, "other_bytes": 10},
"faces": [
 {"node": 0, "application": {"type": "Mine", "pace": %s, "timeouts": {"check_period_ns": 50000000, "first_check_ns": 50000000,
  "estimate_ns": 1000000000, "least_s": 0.2, "most_s": 200, "most_multiplier": 64, "gain": 0.125, "variance_gain": 0.25}}},
 {"node": 0, "device": {"link": 0, "mtu": 1500, "mark_above": -1}}, {"node": 1, "device": {"link": 1, "mtu": 1500, "mark_above": -1}},
 {"node": 1, "device": {"link": 2, "mtu": 1500, "mark_above": -1}}, {"node": 2, "device": {"link": 3, "mtu": 1500, "mark_above": -1}},
 {"node": 2, "application": {"type": "ns3::ndn::Producer", "answer": {"payload": 100, "other_bytes": 114}}}]}`

const setUp = `time_ns,scheduled_ns,event,at,values
0,-1,open,0
0,-1,open,5
0,-1,link,1,8000000,10000000,9,packets,0,packets
0,-1,link,2,8000000,10000000,9,packets,0,packets
0,-1,link,3,8000000,10000000,9,packets,0,packets
0,-1,link,4,8000000,10000000,9,packets,0,packets
0,-1,route,0,/a,1
0,-1,route,1,/a,3
0,-1,route,2,/a,5
0,-1,serves,2,1,/a
0,-1,form,0,2000000000,0,-1,6
`

// asks has the consumer ask for these names, one a second from 1 s on.
func asks(names ...int) (events string) {
	for i, name := range names {
		events += fmt.Sprintf("%d,%d,ask,0,%d\n", (i+1)*1e9, i*1e9, name)
	}
	return events
}

func (p path) write(t *testing.T) (dir string) {
	dir = t.TempDir()
	pace := cmp.Or(p.pace, `{"turns": 99, "draws": -1, "steady": true}`)
	names := "name,name_bytes,sequence,payload,freshness_ns,other_bytes,delay_ns\n"
	for i := range 4 {
		names += fmt.Sprintf("/a/seq=%d,6,%[1]d,,,,\n", i)
	}
	for name, text := range map[string]string{
		recording.DescriptionFile: fmt.Sprintf(description, cmp.Or(p.notes, `"checks": [{"strategy": "lce"}],`), pace),
		recording.NamesFile:       names,
		recording.EventsFile:      setUp + p.events + "9000000000,-2,end,0\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if err := open(t, dir).Save(); err != nil {
		t.Fatal(err)
	}
	return dir
}

func open(t *testing.T, dir string) *recording.Twin {
	t.Helper()
	opened, err := recording.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	return opened
}

func edit(t *testing.T, path string, change func(string) string) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err == nil {
		err = os.WriteFile(path, []byte(change(string(text))), 0o666)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func try(t *testing.T, dir, strategy string, set ...string) (twin.Outcome, twin.Mark, error) {
	o := experiment.Overrides{Strategies: []string{strategy}, Set: set, IgnoreEnv: true}
	e, err := experiment.Parse(filepath.Join(dir, "experiment.yaml"), []byte("scenario: {twin: .}"), o)
	if err != nil {
		return twin.Outcome{}, twin.Mark{}, err
	}
	opened, err := recording.Open(dir)
	if err != nil {
		return twin.Outcome{}, twin.Mark{}, err
	}
	outcome, err := session.RunTwin(t.Context(), opened, e.Runs()[0], session.Taps{}, session.Options{})
	if err != nil {
		return outcome, twin.Mark{}, err
	}
	return outcome, twin.Judge(opened, outcome), nil
}

func run(t *testing.T, dir, strategy string, set ...string) (twin.Outcome, twin.Mark) {
	t.Helper()
	outcome, mark, err := try(t, dir, strategy, set...)
	if err != nil {
		t.Fatal(err)
	}
	return outcome, mark
}

func wantMark(t *testing.T, mark twin.Mark, verdict twin.Verdict, reason string) {
	t.Helper()
	reasons := strings.Join(mark.Reasons, "\n")
	if mark.Verdict != verdict || !strings.Contains(reasons, reason) || (reason == "" && reasons != "") {
		t.Errorf("the run is %s because of %q, want %s because of %q", mark.Verdict, reasons, verdict, reason)
	}
}

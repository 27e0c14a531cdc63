package mobility

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"decider/internal/fault"
	"decider/internal/model"
)

func parse[T any](text string, read func(*source) (T, error)) (none T, err error) {
	s, err := newSource(strings.NewReader(text), "f")
	if err != nil {
		return none, err
	}
	return read(s)
}

// told writes each change as 1s+a-b@5ms, or 2s-a-b.
func told(p *Plan) string {
	var words []string
	for _, c := range p.Changes {
		pair, sign, delay := p.Pairs[c.Link], "-", ""
		if c.Exists {
			sign = "+"
		}
		if c.Exists && c.Delay != OwnDelay {
			delay = fmt.Sprint("@", c.Delay)
		}
		words = append(words, fmt.Sprint(c.At, sign, p.Names[pair[0]], "-", p.Names[pair[1]], delay))
	}
	return strings.Join(words, " ")
}

var contactFiles = []struct{ name, text, want, note string }{
	{"bare", "a,b,1,2.5\nc,b,0,inf\n", "0s+b-c 1s+a-b 2.5s-a-b", ""},
	{"a title", "Day one\na,b,1,2\nb,c,1,2\n", "1s+a-b 1s+b-c 2s-a-b 2s-b-c", "taken as a title (line 1)"},
	{"blanks", "# a comment\n1 2 3 4 0.005\n", "3s+1-2@5ms 4s-1-2", ""},
	{"titles in any order", "Contacts\nend;start;to;from;Delay (ms);rssi\n2,5;1;y;x;7;-60\n", "1s+x-y@7ms 2.5s-x-y", `ignored: "rssi"`},
	{"titles in a comment", "# a, b, from_ms, to_ms, delay_us\nx,y,5,6,7\n", "5ms+x-y@7µs 6ms-x-y", ""},
	{"units in cells", "x,y,1min,1h,20 ms\n", "1m0s+x-y@20ms 1h0m0s-x-y", ""},
	{"both ways, and overlapping", "a,b,1,5\nb,a,1,5\na,b,2,3\na,b,5,6\na,b,7,8\n", "1s+a-b 6s-a-b 7s+a-b 8s-a-b", ""},
	{"a new delay with no gap", "a,b,2,3,6ms\na,b,1,2,5ms\n", "1s+a-b@5ms 2s+a-b@6ms 3s-a-b", ""},
	{"of no use", "a,b,1,1\na,a,1,2\na,b,2,3\n", "2s+a-b 3s-a-b", "1 contact of no length left out (line 1)"},
	{"a long bare delay", "a,b,1,20,5\n", "1s+a-b@5s 20s-a-b", "taken as seconds"},
	{"one", "0.10 CONN p1 c2 up\n3 C M1 p1 c2 100\n5.00 CONN c2 p1 down\n6 CONN p1 c2 up\n", "100ms+p1-c2 5s-p1-c2 6s+p1-c2", "1 event of a message"},
	{"one, with two radios", "1 CONN 0 1 up bt\n2 CONN 0 1 up wifi\n3 CONN 0 1 down bt\n4 CONN 0 1 down wifi\n", "1s+0-1 4s-0-1", ""},
	{"one, cut from a longer run", "4 CONN 0 1 down\n5 CONN 0 1 down\n", "0s+0-1 4s-0-1", "up from the start"},
}

func TestReadsContacts(t *testing.T) {
	for _, c := range contactFiles {
		plan, err := parse(c.text, readContacts)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		notes := strings.Join(plan.Notes, "; ")
		if got := told(plan); got != c.want || !strings.Contains(notes, c.note) || (c.note == "") != (notes == "") {
			t.Errorf("%s: got %q with %q, want %q with %q", c.name, got, notes, c.want, c.note)
		}
	}
}

const (
	passing = `# node 1 passes node 0 at 10 m/s, 30 m to its north
$node_(1) set X_ -100
$node_(1) set Y_ 30
$node_(1) set Z_ 0
$node_(0) set X_ 0
$node_(0) set Y_ 0
$god_ set-dist 0 1 16777215
$ns_ at 2.0 "$node_(1) setdest 100 30 10"
$ns_ at 8.0 "$god_ set-dist 0 1 1"
`
	street = `<?xml version="1.0"?>
<fcd-export>
  <timestep time="0.00"><vehicle id="7" x="0" y="0" speed="0"/></timestep>
  <timestep time="1.00"><vehicle id="7" x="0" y="0"/><person id="7" x="60" y="0"/></timestep>
  <timestep time="2.00"><vehicle id="7" x="20" y="0" speed="20"/><person id="7" x="60" y="0"/></timestep>
  <timestep time="3.00"><vehicle id="7" x="40" y="0" speed="20"/><person id="7" x="60" y="0"/></timestep>
  <timestep time="4.00"><person id="7" x="60" y="0"/></timestep>
  <timestep time="00:00:05.00"><vehicle id="7" x="70" y="0"/><person id="7" x="60" y="0"/></timestep>
</fcd-export>
`
)

func TestFindsExactCrossings(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		// The chord of a 50 m circle at 30 m is 80 m long.
		{"passing", passing, "8s+0-1 16s-0-1"},
		{"stopped on the way", passing + `$ns_ at 12 "$node_(1) setdest 0 0 0"`, "8s+0-1"},
		{"turned back", passing + `$ns_ at 10 "$node_(1) setdest -100 30 20"`, "8s+0-1 11s-0-1"},
		{"put elsewhere", passing + `$ns_ at 9 "$node_(1) set X_ 500"` + "\n" + `$ns_ at 20 "$node_(1) set X_ 5"`, "8s+0-1 9s-0-1 20s+0-1"},
		{"side by side at the range", passing + "$node_(0) set X_ -150\n$node_(0) set Y_ 30\n" + `$ns_ at 2 "$node_(0) setdest 50 30 10"`, "0s+0-1"},
		{"a crawl", passing + `$ns_ at 1 "$node_(0) setdest 0 -1000 1e-12"`, "8s+0-1 16s-0-1"},
		{"a vehicle that vanishes and returns", street, "1.5s+7-person-7 3s-7-person-7 5s+7-person-7"},
	} {
		motion, err := parse(c.text, readMotion)
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		plan, err := Within(motion.Nodes, 50, "f")
		if err != nil || told(plan) != c.want || motion.Notes != nil {
			t.Errorf("%s: got %q, %v, %q; want %q", c.name, told(plan), err, motion.Notes, c.want)
		}
	}
}

func TestVehiclesAreAbsentUnlessSeen(t *testing.T) {
	late := strings.NewReplacer(`time="00:00:05`, `time="00:01:45`, `time="`, `time="10`).Replace(street)
	for _, text := range []string{street, late} {
		motion, err := parse(text, readMotion)
		if err != nil {
			t.Fatal(err)
		}
		vehicle, person := motion.Nodes[0].Absences(), motion.Nodes[1].Absences()
		if !slices.Equal(vehicle, []Stint{{3 * time.Second, 5 * time.Second}}) || !slices.Equal(person, []Stint{{0, time.Second}}) {
			t.Errorf("the vehicle is away %v, and the person %v", vehicle, person)
		}
		if (text == late) != (len(motion.Notes) == 1) {
			t.Errorf("the notes are %q", motion.Notes)
		}
	}
}

func TestNamesTheLineAndTheCause(t *testing.T) {
	contacts := func(s *source) (any, error) { return readContacts(s) }
	motion := func(s *source) (any, error) { return readMotion(s) }
	for _, c := range []struct {
		read       func(*source) (any, error)
		text, want string
	}{
		{contacts, "a,b,1,2\na,b,5,4\n", "f:2: the contact ends at 4s, before it begins at 5s"},
		{contacts, "a,b,1,2\na,b,3\n", "f:2: to: "},
		{contacts, "a,b,-1,2\n", "f:1: from: -1 is negative"},
		{contacts, "a,b,1700000000,1700000001\n", "f:1: from: 1.7e+09 is beyond the limit"},
		{contacts, "a,b,1,5,1ms\nb,a,4,6,2ms\n", `f:2: at 4s, "a" and "b" are in contact with another delay, by line 1`},
		{contacts, "1 2 100 200 1 0\n", "f:1: the row has 6 cells"},
		{contacts, "a,b,start,duration\nx,y,1,2\n", `f:1: from: "start" is not a time`},
		{contacts, "a;b;1,234;2,345\n", "f:1: from: \"1,234\": the comma may mark decimals or thousands"},
		{contacts, ",b,1,2\n", "f:1: a node has no name"},
		{contacts, "a,b,from,to\n", "f: the file has no contacts"},
		{contacts, "1 CONN a b up\n2 CONN a b off\n", "f:2: a connection is"},
		{contacts, passing, "give it as topology.motion"},
		{motion, "1 CONN a b up\n", "give it as topology.contacts"},
		{motion, "hello\n", "f: this is neither"},
		{motion, passing + `$ns_ at 3 "$node_(2) setdest 1 1 1"`, "f:10: node 2 moves, but no"},
		{motion, passing + `$ns_ at 3 "$node_(1) setdest 1 1"`, "f:10: a line is"},
		{motion, passing + `$ns_ at 3 "$node_(1) setdest 1 1 -1"`, "f:10: -1 m/s is no speed"},
		{motion, passing + `$ns_ at x "$node_(1) setdest 1 1 1"`, `f:10: the time: "x" is not a number`},
		{motion, street[:len(street)-20], "f:8: bad XML"},
		{motion, strings.Replace(street, `"3.00"`, `"2.00"`, 1), "f:6: the time 2.00 is not after"},
		{motion, strings.Replace(street, `x="20"`, `x="nan"`, 1), `f:5: x: "nan" is not a number`},
		{motion, strings.Replace(street, "person", "vehicle", 1), `f:4: "7" is in this timestep twice`},
		{motion, strings.NewReplacer(`x="20"`, `x="0.0002"`, `x="40"`, `x="0.0004"`).Replace(street), "longitudes and latitudes"},
		{motion, `<!-- <fcd-output.geo value="true"/> -->` + "\n<fcd-export/>", "longitudes and latitudes"},
	} {
		if _, err := parse(c.text, c.read); !fault.IsInput(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: got %v, want an input error with %q", c.text, err, c.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range contactFiles {
		f.Add(c.text)
	}
	f.Add(passing)
	f.Add(street)
	f.Fuzz(func(t *testing.T, text string) {
		plan, err := parse(text, readContacts)
		motion, motionErr := parse(text, readMotion)
		if motionErr == nil {
			checkTracks(t, motion)
			plan, err = Within(motion.Nodes, 50, "f")
		} else if !fault.IsInput(motionErr) {
			t.Fatalf("not an input error: %v", motionErr)
		}
		if err == nil {
			checkPlan(t, plan)
		} else if !fault.IsInput(err) {
			t.Fatalf("not an input error: %v", err)
		}
	})
}

func checkTracks(t *testing.T, m *Motion) {
	for _, n := range m.Nodes {
		last := n.Track[len(n.Track)-1]
		if n.Name == "" || n.Track[0].Start != 0 || last.VX != 0 || last.VY != 0 {
			t.Fatalf("node %q has the track %v", n.Name, n.Track)
		}
		for i, leg := range n.Track {
			if sum := leg.X + leg.Y + leg.VX + leg.VY; math.IsNaN(sum-sum) || i > 0 && leg.Start <= n.Track[i-1].Start {
				t.Fatalf("node %q has the track %v", n.Name, n.Track)
			}
		}
	}
}

// checkPlan holds a plan to what the core relies on.
func checkPlan(t *testing.T, p *Plan) {
	latest := map[int32]model.LinkChange{}
	for i, c := range p.Changes {
		before, seen := latest[c.Link]
		pair := p.Pairs[c.Link]
		if c.At < 0 || c.At < p.Changes[max(i-1, 0)].At || seen && c.At == before.At || !c.Exists && !before.Exists || pair[0] >= pair[1] {
			t.Fatalf("change %d is out of place: %s", i, told(p))
		}
		latest[c.Link] = c
	}
}

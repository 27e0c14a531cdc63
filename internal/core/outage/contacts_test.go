package outage_test

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"decider/decisions"
	"decider/internal/engine/goengine"
	"decider/internal/input/experiment"
	"decider/internal/input/generate"
	"decider/internal/metrics"
	"decider/internal/model"
	"decider/internal/world"
	_ "decider/strategies"
)

type files = map[string]string

// build makes the world of an experiment that has these files beside it.
func build(t *testing.T, text string, beside files) (*model.World, []string, error) {
	t.Helper()
	dir := t.TempDir()
	for name, content := range beside {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	path := filepath.Join(dir, "experiment.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	e, err := experiment.Load(path, experiment.Overrides{IgnoreEnv: true})
	if err != nil {
		return nil, nil, err
	}
	run := e.Runs()[0]
	for name := range beside {
		if !slices.Contains(run.Inputs(), filepath.Join(dir, name)) {
			t.Errorf("a change to %s would not make results stale", name)
		}
	}
	return world.Build(run)
}

// play returns the result, and each request's delay, or -1.
func play(t *testing.T, text string, beside files, strategy decisions.Strategy) (*metrics.Result, []time.Duration) {
	t.Helper()
	w, _, err := build(t, text, beside)
	if err != nil {
		t.Fatal(err)
	}
	var delays []time.Duration
	core := decisions.NewCore(model.Setup{World: w, Eviction: "lru", OnRequestEnd: func(serial uint32, delay time.Duration) {
		delays = append(delays, make([]time.Duration, max(0, int(serial)-len(delays)))...)
		delays[serial-1] = delay
	}}, strategy)
	if err := core.Start(); err != nil {
		t.Fatal(err)
	}
	result, err := goengine.Run(t.Context(), core)
	if err != nil {
		t.Fatal(err)
	}
	return result, delays
}

type keepNothing struct{}

func (keepNothing) Admit(*decisions.Node, *decisions.Data) bool { return false }

func requestsAt(node string, seconds ...float64) string {
	text := "time,node,object\n"
	for i, at := range seconds {
		text += fmt.Sprintf("%v,%s,o%d\n", at, node, i%(len(seconds)-1))
	}
	return text
}

// A ground station reaches a server through a satellite, whose distance changes.
const (
	satellite = `
topology: {contacts: passes.csv, producers: server, link: {rate: 8Mbps, delay: 1ms}}
workload: {trace: requests.csv}
interest: {retries: 1, hop_limit: 0}
`
	passes = "ground,sat,10,20,5ms\nground,sat,20,30,7ms\nground,sat,40,50\nsat,server,0,inf,2ms\n"
	// At 8 Mbit/s a byte takes 1 µs, and an Interest and its Data have 35 and 1,069.
	sending = (35 + 1069) * time.Microsecond
	retry   = 2001 * time.Millisecond
)

func roundTrip(uplink time.Duration) time.Duration {
	return 2*sending + 2*(uplink+2*time.Millisecond)
}

func TestDelaysFollowTheContacts(t *testing.T) {
	const ms = time.Millisecond
	beside := files{"passes.csv": passes, "requests.csv": requestsAt("ground", 0, 9, 10, 15, 20, 29.99, 30, 40, 50)}
	for routing, want := range map[string][]time.Duration{
		"":                          {-1, retry + roundTrip(5*ms), roundTrip(5 * ms), roundTrip(5 * ms), roundTrip(7 * ms), -1, -1, roundTrip(ms), -1},
		"forwarding: flood":         {-1, retry + roundTrip(5*ms), roundTrip(5 * ms), roundTrip(5 * ms), roundTrip(7 * ms), -1, -1, roundTrip(ms), -1},
		"routing: {repair: 1500ms}": {-1, -1, retry + roundTrip(5*ms), roundTrip(5 * ms), roundTrip(7 * ms), -1, -1, retry + roundTrip(ms), -1},
		"routing: {repair: never}":  {-1, -1, -1, -1, -1, -1, -1, -1, -1},
		// The outage begins between two contacts, and lasts into the second.
		"outages: [{link: [ground, sat], at: 35s, for: 6s}]": {
			-1, retry + roundTrip(5*ms), roundTrip(5 * ms), roundTrip(5 * ms), roundTrip(7 * ms), -1, -1, retry + roundTrip(ms), -1,
		},
	} {
		if _, got := play(t, satellite+routing, beside, keepNothing{}); !slices.Equal(got, want) {
			t.Errorf("%q: the delays are %v, want %v", routing, got, want)
		}
	}
}

func TestLinksCountOnlyWhileTheyExist(t *testing.T) {
	beside := files{"passes.csv": passes, "requests.csv": requestsAt("ground", 0, 15, 25, 35, 60)}
	for _, forwarding := range []string{"shortest-path", "flood"} {
		result, _ := play(t, satellite+"forwarding: "+forwarding, beside, keepNothing{})
		s, bits, measured := result.Summary, 2*8*(35+1069.0), 60+retry.Seconds()
		got := []float64{float64(s.InterestPackets), float64(s.Drops), *s.Stretch, *s.LinkLoadPeak, *s.LinkLoadMean}
		want := []float64{4, 0, 1, bits / 30, 2 * bits / (30 + measured)}
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
			t.Errorf("%s: Interests, drops, stretch, and peak and mean load are %v, want %v", forwarding, got, want)
		}
	}
}

// surveyor holds all that a strategy is told against what the nodes' positions imply.
type surveyor struct {
	keepNothing
	t             *testing.T
	metres        float64
	heard         map[[2]*decisions.Node]bool
	surveys, cuts int
}

func (s *surveyor) Start(net *decisions.Network) error {
	s.heard = map[[2]*decisions.Node]bool{}
	for _, n := range net.Nodes() {
		for _, neighbour := range n.Neighbours() {
			s.heard[[2]*decisions.Node{n, neighbour}] = true
		}
	}
	return nil
}

func (s *surveyor) OnLink(n, neighbour *decisions.Node, up bool, _ *decisions.Actions) {
	s.heard[[2]*decisions.Node{n, neighbour}] = up
}

func (s *surveyor) near(a, b *decisions.Node) bool {
	p, _ := a.Position()
	q, _ := b.Position()
	return a != b && math.Hypot(p.X-q.X, p.Y-q.Y) <= s.metres
}

func (s *surveyor) OnRequest(n *decisions.Node, _ decisions.Object) {
	net := n.Network()
	hops := map[*decisions.Node]int{n: 1}
	for queue := []*decisions.Node{n}; len(queue) > 0; queue = queue[1:] {
		for _, other := range net.Nodes() {
			if hops[other] == 0 && s.near(queue[0], other) {
				hops[other], queue = hops[queue[0]]+1, append(queue, other)
			}
		}
	}
	for _, other := range net.Nodes() {
		near, next := s.near(n, other), net.NextHop(other, n)
		got := []any{slices.Contains(n.Neighbours(), other), n.LinkUp(other), s.heard[[2]*decisions.Node{n, other}],
			net.Distance(other, n), net.Reachable(other, n), next != nil && s.near(other, next) && hops[next] == hops[other]-1}
		want := []any{near, near, near, hops[other] - 1, hops[other] > 0, hops[other] > 1}
		if !slices.Equal(got, want) {
			s.t.Fatalf("at %v, between %s and %s: got %v, want %v", net.Now(), n.Name(), other.Name(), got, want)
		}
	}
	if v := n.Velocity(); math.Abs(math.Hypot(v.X, v.Y)-20) > 1e-6 && v != (decisions.Vector{}) {
		s.t.Fatalf("at %v, %s has the velocity %v, and all go at 20 m/s", net.Now(), n.Name(), v)
	}
	s.surveys++
	s.cuts += len(net.Nodes()) - len(hops)
}

func TestStrategiesSeeWhatPositionsImply(t *testing.T) {
	trace := generate.Waypoints{Nodes: 15, Side: 600, Seconds: 100, Speeds: []generate.Range{{Min: 20, Max: 20}}}.Trace(1)
	s := &surveyor{t: t, metres: 150}
	result, _ := play(t, `
topology: {motion: m.tcl, range: 0.15km, fixed: [{node: rsu, x: 300, y: 300}]}
workload: {rate: 10, duration: 100s}`, files{"m.tcl": string(trace)}, s)
	if s.surveys < 900 || s.cuts == 0 || result.Summary.Timeouts == 0 || result.Summary.Timeouts > result.Summary.Requests/2 {
		t.Errorf("%d surveys found %d nodes cut off, and %d requests timed out", s.surveys, s.cuts, result.Summary.Timeouts)
	}
	if rsu := result.Nodes[15]; rsu.Name != "rsu" || rsu.Role != "producer" {
		t.Errorf("the fixed node is %+v, and should be the producer", rsu)
	}
}

// centralityAt notes node b's at each request.
type centralityAt struct {
	keepNothing
	seen []float64
}

func (s *centralityAt) OnRequest(n *decisions.Node, _ decisions.Object) {
	s.seen = append(s.seen, n.Network().Nodes()[1].Betweenness())
}

func TestCentralityLagsByASecondAtMost(t *testing.T) {
	s := &centralityAt{}
	play(t, "topology: {contacts: c.csv, producers: c}\nworkload: {trace: requests.csv}",
		files{"c.csv": "a,b,0,inf\nb,c,0,inf\na,c,5,5.5\n", "requests.csv": requestsAt("a", 0, 5.1, 5.7, 6.1)}, s)
	if want := []float64{1, 0, 0, 1}; !slices.Equal(s.seen, want) {
		t.Errorf("got %v, want %v", s.seen, want)
	}
}

// A car is there from 10 s to 20 s, and passes a road-side unit that is wired to a server.
func road() files {
	text := "<fcd-export>\n"
	for second := range 31 {
		text += fmt.Sprintf("<timestep time='%d'>", second)
		if second >= 10 && second <= 20 {
			text += fmt.Sprintf("<vehicle id='car' x='%d' y='0'/>", 20*(second-15))
		}
		text += "</timestep>\n"
	}
	return files{"fcd.xml": text + "</fcd-export>\n", "wires.txt": "rsu server 10ms\n", "requests.csv": requestsAt("car", 0, 11, 15, 19, 25)}
}

func TestAVehicleAsksOnlyWhileItIsThere(t *testing.T) {
	for hosts, links := range map[string]time.Duration{"none": 2, "consumers": 3} {
		_, got := play(t, `
topology:
  {file: wires.txt, motion: fcd.xml, range: 50, fixed: [{node: rsu, x: 0, y: 0}], producers: server, link: {rate: 8Mbps}, hosts: `+hosts+`}
workload: {trace: requests.csv}`, road(), keepNothing{})
		trip := links*sending + 2*(10*time.Millisecond+(links-1)*time.Millisecond)
		if want := []time.Duration{retry + trip, trip, -1}; !slices.Equal(got, want) {
			t.Errorf("hosts %s: the delays are %v, want %v", hosts, got, want)
		}
	}
}

func TestTheHopLimitCoversTheLongestRouteEver(t *testing.T) {
	// A chain of 20 links has short cuts to its first node, but not all the time.
	var rows string
	for i := 1; i <= 20; i++ {
		rows += fmt.Sprintf("n%d,n%d,0,inf\nn0,n%d,0,5\nn0,n%d,6,inf\n", i-1, i, i, i)
	}
	w, _, err := build(t, "topology: {contacts: c.csv, producers: n0}\nforwarding: flood", files{"c.csv": rows})
	if err != nil || w.HopLimit != 3*20 {
		t.Fatalf("got %+v, %v", w, err)
	}
}

func TestSaysWhatIsAmiss(t *testing.T) {
	const standing = "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$node_(1) set X_ 90\n$node_(1) set Y_ 0\n"
	for _, c := range []struct{ experiment, file, want string }{
		{"topology: {contacts: f}", "a,b,0,inf\n", ""},
		{"topology: {contacts: f, generator: path}", "r0,r1,0,5\nr0,r1,6,inf\nr0,r4,1,2\n", ""},
		{"topology: {contacts: f, generator: path}", "0,1,0,inf\n", `adds 2 nodes that the topology lacks, such as "0"`},
		{"topology: {contacts: f, producers: a}", "a,b,0,inf\nc,d,0,inf\n", `no links ever join 2 consumers of 3, such as "c"`},
		{"topology: {contacts: f}", "a,b,0,50\n", "none of its links exists after 50s, and the workload lasts until 200s"},
		{"topology: {contacts: f}", "a,b,5000,6000\n", "the first contact begins at 5000s, after the end"},
		{"topology: {contacts: f, range: 5}", "a,b,0,inf\n", "without effect, given the other settings: topology.range"},
		{"topology: {contacts: f}\ncache: {budget: 10%, placement: betweenness}", "a,b,0,inf\n", "betweenness needs one graph"},
		{"topology: {contacts: f}\nworkload: {ranking: group}", "a,b,0,inf\n", "neighbours change"},
		{"topology: {contacts: f, motion: f}", "a,b,0,inf\n", "not both"},
		{"topology: {motion: f}", standing, "topology.range: is missing"},
		{"topology: {motion: f, range: 50}", standing, "ever come within topology.range, which is 50 m"},
		{"topology: {motion: f, range: 100, fixed: [{node: 1, x: 0, y: 0}]}", standing, `"1" has a place already`},
		{"topology: {motion: f, range: 100, consumers: {among: moving}}", standing, "no node that can have this role is moving"},
		{"topology: {motion: f, range: 100}", standing + `$ns_ at 0 "$node_(1) setdest 0 0 10"`, "nothing moves after 9s"},
	} {
		_, warnings, err := build(t, c.experiment, files{"f": c.file})
		said := strings.Join(warnings, "\n")
		if err != nil {
			said = err.Error()
		}
		if !strings.Contains(said, c.want) || (c.want == "") != (said == "") {
			t.Errorf("%s: got %q, want %q", c.experiment, said, cmp.Or(c.want, "nothing"))
		}
	}
}

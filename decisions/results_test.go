package decisions_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"decider/decisions"
	"decider/internal/model"
	"decider/strategytest"
)

type ender struct {
	always
	end func(*decisions.Network) error
}

func (s ender) OnEnd(net *decisions.Network) error { return s.end(net) }

func TestTheEndHookSetsGaugesAndWritesFiles(t *testing.T) {
	drawn := path("c:0")
	drawn.Seed = 7
	o := strategytest.Run(t, specOf(ender{end: func(net *decisions.Network) error {
		net.Gauge("used").Set(float64(net.Nodes()[1].Used()) / 4)
		dir, err := net.Folder()
		return errors.Join(err, os.WriteFile(filepath.Join(dir, "seed"), fmt.Append(nil, net.Seed()), 0o644))
	}}), nil, drawn)
	o.Want("used", 0.25)
	if text, err := os.ReadFile(filepath.Join(o.Folder(), "seed")); string(text) != "7" {
		t.Errorf("the file holds %q: %v", text, err)
	}
}

func TestWhatFailsARunAtItsEnd(t *testing.T) {
	for want, end := range map[string]func(*decisions.Network) error{
		"event end: disk full": func(*decisions.Network) error { return errors.New("disk full") },
		"set a gauge to NaN":   func(net *decisions.Network) error { net.Gauge("g").Set(math.NaN()); return nil },
		"after the run's end":  func(net *decisions.Network) error { net.Nodes()[1].Drop(0); return nil },
	} {
		wantError(t, ender{end: end}, path("c:0"), want)
	}
}

type seer struct {
	always
	future *decisions.Future
	heard  []string
}

func (s *seer) Foresee(f *decisions.Future) { s.future = f }

func (s *seer) OnRequest(_ *decisions.Node, o decisions.Object) {
	next := "never"
	if r, ok := s.future.Next(o); ok {
		next = fmt.Sprintf("as %d at %v by %s", r.Index, r.At, r.Consumer.Name())
	}
	s.heard = append(s.heard, fmt.Sprintf("%d again %s, %d left", o, next, len(slices.Collect(s.future.Requests()))))
}

func TestAnOfflineStrategySeesWhatIsStillToCome(t *testing.T) {
	s := &seer{}
	strategytest.Run(t, specOf(s), nil, path("c:0 c:1 b:0"))
	if want := []string{"0 again as 2 at 3s by b, 2 left", "1 again never, 1 left", "0 again never, 0 left"}; !slices.Equal(s.heard, want) {
		t.Errorf("got\n%q\nwant\n%q", s.heard, want)
	}
}

type metered struct {
	always
	meter *decisions.LoadMeter
}

func (s *metered) Start(net *decisions.Network) error {
	s.meter = decisions.NewLoadMeter(net, 100*time.Millisecond)
	net.Schedule(net.Nodes()[0], 450*time.Millisecond, 0)
	net.Schedule(net.Nodes()[0], 2*time.Second, 1)
	return nil
}

func (s *metered) OnTimer(p *decisions.Node, token int, _ *decisions.Actions) {
	c := p.Neighbours()[0]
	p.Network().Gauge(fmt.Sprint("down", token)).Set(s.meter.Load(p, c))
	p.Network().Gauge(fmt.Sprint("up", token)).Set(s.meter.Load(c, p))
}

func TestALinksLoadIsItsShareOfTheRate(t *testing.T) {
	var requests strings.Builder
	for i := range 500 {
		fmt.Fprintf(&requests, "c:%d@%dus ", i, 1000*i+500)
	}
	o := strategytest.Run(t, specOf(&metered{}), nil, scenario{Links: "p-c", Requests: requests.String() + "c:0@3s"})
	// A thousand Interests and Data a second, on 1 Gbit/s.
	frames := model.FramesIn(&model.World{Payload: 1024, Lifetime: 2 * time.Second})
	o.Want("down0", 1000*8*float64(frames.Data)/1e9)
	o.Want("up0", 1000*8*float64(frames.Interest)/1e9)
	o.Want("down1", 0)
}

// lastIn evicts what came last, and writes down what it is told.
type lastIn struct {
	always
	last  int
	heard []string
}

func (s *lastIn) Replacement(*decisions.Node) decisions.Policy { return s }
func (s *lastIn) Insert(e decisions.Entry)                     { s.last = e.Slot; s.note("insert", e.Object) }
func (s *lastIn) Use(decisions.Entry)                          {}
func (s *lastIn) Remove(e decisions.Entry)                     { s.note("remove", e.Object) }
func (s *lastIn) OnIncoming(e decisions.Entry)                 { s.note("incoming", e.Object) }
func (s *lastIn) Victim() int                                  { s.note("victim"); return s.last }
func (s *lastIn) note(words ...any) {
	s.heard = append(s.heard, strings.TrimSpace(fmt.Sprintln(words...)))
}

func TestAPolicySeesTheIncomingObjectBeforeItsVictim(t *testing.T) {
	s := &lastIn{}
	strategytest.Run(t, specOf(s), nil, scenario{Links: "p-c", Stores: map[string]int64{"c": 1}, Requests: "c:0 c:1"})
	if want := []string{"incoming 0", "insert 0", "incoming 1", "victim", "remove 0", "insert 1"}; !slices.Equal(s.heard, want) {
		t.Errorf("got\n%q\nwant\n%q", s.heard, want)
	}
}

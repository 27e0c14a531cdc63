package bridge

import (
	"cmp"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"decider/decisions"
	"decider/internal/model"
	_ "decider/strategies"
)

var rewrite = flag.Bool("rewrite", false, "write each script's transcript into it")

// A script plays a scenario's side of the protocol, so that its events are tested
// without ndnSIM. Lines that begin with ">" are the transcript that must follow, and
// "#" begins a comment.
//
//	node NAME [store=PACKETS] [policy=NAME]    before the start
//	link NODE NODE                             before the start
//	start STRATEGY [OPTION...]                 see (*script).start
//	TIME KIND NODE [OBJECT] [FIELD=VALUE...]   one event; see (*script).event
//	TIME fetch OBJECT NODE...                  a request, along these nodes until one holds it or the last produces it
//	show NODE [OBJECT]                         what a strategy sees
//	quiet                                      leaves decisions out of the transcript from here on
//	TIME finish FIGURE...                      ends the run, and gives these figures of its JSON
func TestScripts(t *testing.T) {
	paths, _ := filepath.Glob("testdata/scripts/*.txt")
	if len(paths) == 0 {
		t.Fatal("there are no scripts")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			want, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			got := playScript(t, string(want))
			if *rewrite {
				if err := os.WriteFile(path, []byte(got), 0o600); err != nil {
					t.Fatal(err)
				}
			} else if got != string(want) {
				t.Errorf("the transcript differs; -rewrite would make it:\n%s", got)
			}
		})
	}
}

type script struct {
	t       *testing.T
	out     strings.Builder
	network network
	core    decisions.Core
	run     *run
	names   []string
	taught  int
	// tags holds the labels of packets, with "last" for the newest, and of timers.
	tags  map[string]int64
	quiet bool
}

func playScript(t *testing.T, text string) string {
	s := &script{t: t, network: network{Payload: 100, Lifetime: int64(time.Second), Observes: true}, tags: map[string]int64{}}
	for line := range strings.Lines(text) {
		if strings.HasPrefix(line, ">") {
			continue
		}
		s.out.WriteString(line)
		command, _, _ := strings.Cut(line, "#")
		if words, options := splitWords(command); len(words) > 0 {
			s.do(words, options)
		}
	}
	return s.out.String()
}

func splitWords(command string) (words []string, options map[string]string) {
	options = map[string]string{}
	for _, word := range strings.Fields(command) {
		if key, value, ok := strings.Cut(word, "="); ok {
			options[key] = value
		} else {
			words = append(words, word)
		}
	}
	return words, options
}

func (s *script) say(format string, args ...any) { fmt.Fprintf(&s.out, "> "+format+"\n", args...) }

func (s *script) do(words []string, options map[string]string) {
	switch words[0] {
	case "node":
		store, _ := strconv.ParseInt(options["store"], 10, 64)
		s.network.Nodes = append(s.network.Nodes, node{Name: words[1], Store: store, Policy: cmp.Or(options["policy"], model.PolicyLRU)})
	case "link":
		s.network.Links = append(s.network.Links, link{A: s.node(words[1]), B: s.node(words[2]), Rate: 1e6})
	case "start":
		s.start(words[1], options)
	case "show":
		s.show(words[1:])
	case "quiet":
		s.quiet = true
	default:
		now := time.Duration(s.number(words[0]))
		switch words[1] {
		case "fetch":
			s.fetch(now, words[2], words[3:])
		case "finish":
			s.finish(now, words[2:])
		default:
			s.event(now, words[1], words[2:], options)
		}
	}
}

// start takes the options observes=false, eviction=POLICY, warmup=TIME, skip=REQUESTS,
// ignore=PREFIX and group=PREFIX. The strategy "narrator" keeps all, and tells of its hooks.
func (s *script) start(name string, options map[string]string) {
	s.network.Observes = options["observes"] != "false"
	hello := Hello{Network: &s.network}
	setup, err := hello.Setup(1, Declared{Eviction: options["eviction"]})
	if err != nil {
		s.t.Fatal(err)
	}
	world := setup.World
	world.Warmup, world.Measure.Skip = time.Duration(s.number(options["warmup"])), s.number(options["skip"])
	if prefix, ok := options["ignore"]; ok {
		world.Measure.Ignore = &model.Selection{Prefixes: []string{prefix}}
	}
	if prefix, ok := options["group"]; ok {
		world.Measure.Groups = []model.Group{{Name: "g", Selection: model.Selection{Prefixes: []string{prefix}}}}
	}
	setup.Label, setup.OnDecision = name, s.decided
	setup.Warn = func(message string) { s.say("warning: %s", message) }

	var strategy decisions.Strategy = narrator{s}
	if spec, err := decisions.Lookup(name); err == nil {
		strategy = spec.New()
	}
	s.core = decisions.NewCore(setup, strategy)
	if err := s.core.Start(); err != nil {
		s.say("error: %v", err)
		return
	}
	s.run = newRun(s.core, nil, hello)
	s.send()
}

func (s *script) node(name string) int64 {
	if i := slices.IndexFunc(s.network.Nodes, func(n node) bool { return n.Name == name }); i >= 0 {
		return int64(i)
	}
	return s.number(name)
}

func (s *script) nameOf(node int32) string { return s.network.Nodes[node].Name }

func (s *script) object(name string) int64 {
	if !strings.HasPrefix(name, "/") {
		return s.number(name)
	}
	if !slices.Contains(s.names, name) {
		s.names = append(s.names, name)
	}
	return int64(slices.Index(s.names, name))
}

// face returns the node's newest face toward a neighbour.
func (s *script) face(node, neighbour int64) int64 {
	g := s.core.World().Graph
	for face := int32(2*len(g.Links)) - 1; face >= 0; face-- {
		if int64(g.Owner(face)) == node && int64(g.Peer(face)) == neighbour {
			return int64(face)
		}
	}
	s.t.Fatalf("node %d has no face toward node %d", node, neighbour)
	return 0
}

var scriptKinds = map[string]eventKind{
	"request": eventRequest, "retransmit": eventRetransmit, "interest": eventInterest, "data": eventData, "message": eventMessage,
	"delivered": eventDelivered, "gave-up": eventGaveUp, "timer": eventTimer, "link": eventLink,
	"asked": eventAsked, "asked-again": eventAskedAgain, "answered": eventAnswered, "unanswered": eventUnanswered,
	"described": eventDescribed, "version": eventVersion, "chunk": eventChunk, "role": eventRole, "serves": eventServes,
	"placed": eventPlaced, "erased": eventErased, "used": eventUsed, "limit": eventLimit, "policy": eventPolicy,
	"managed": eventManaged, "linked": eventLinked, "moved": eventMoved, "tick": eventTick,
	"queued": eventQueued, "left": eventSent, "nacked": eventNacked, "recalled": eventRecalled, "next-hop": eventNextHop,
	"satisfied": eventSatisfied,
}

// The numbers are those of docs/protocol.md, and on purpose not the constants.
var scriptFlags = map[string]int64{
	"miss": 0, "joined": 1, "hit": 2, "requested": 1, "unstorable": 2, "unsolicited": 4, "overheard": 8,
	"inexact": 1, "sent": 2, "consumer": 1, "producer": 2, "up": 1, "down": 0, "wire": 1, "heard": 0,
}

// number reads a number, a duration, an object, a label, or flags joined by "+".
func (s *script) number(text string) (sum int64) {
	for word := range strings.SplitSeq(text, "+") {
		n, notNumber := strconv.ParseInt(word, 10, 64)
		d, notDuration := time.ParseDuration(word)
		flag, isFlag := scriptFlags[word]
		tag, isLabel := s.tags[word]
		switch {
		case word == "" || notNumber == nil || notDuration == nil || isFlag || isLabel:
			sum += cmp.Or(n, int64(d), flag, tag)
		case word[0] == '/':
			sum += s.object(word)
		default:
			s.t.Fatalf("%q means nothing", word)
		}
	}
	return sum
}

// event takes the fields from=NEIGHBOUR, to=NODE for a new link, tag, detail, text with
// commas for spaces, and as=LABEL for the packet that the event makes.
func (s *script) event(now time.Duration, kind string, words []string, fields map[string]string) {
	k, known := scriptKinds[kind]
	if !known {
		k = eventKind(s.number(kind))
	}
	e := event{
		kind: k, time: now, node: s.node(words[0]), face: int64(model.AppFace),
		tag: s.number(fields["tag"]), detail: s.number(fields["detail"]), text: strings.ReplaceAll(fields["text"], ",", " "),
	}
	if len(words) > 1 {
		e.object = s.object(words[1])
	}
	if from, ok := fields["from"]; ok {
		e.face = s.face(e.node, s.node(from))
	}
	if to, ok := fields["to"]; ok {
		e.face, e.object = int64(2*len(s.core.World().Graph.Links)), s.node(to)
	}
	s.send(e)
	if label, ok := fields["as"]; ok {
		s.tags[label] = s.tags["last"]
	}
}

// send reports events in one batch, and tells of the answer.
func (s *script) send(events ...event) {
	m := message{kind: "events", names: s.names[s.taught:], events: events}
	s.taught = len(s.names)
	id := s.core.NextID()
	reply, err := s.run.answer(&m, false)
	if err != nil {
		s.say("error: %v", err)
		return
	}
	if s.core.NextID() > id {
		s.tags["last"] = int64(model.NewTag(id, model.Plain))
	}
	var d decoder
	d.begin(reply)
	d.integer()
	for range d.records(8) {
		s.tell(model.ActionKind(d.integer()), [7]int64{d.integer(), d.integer(), d.integer(), d.integer(), d.integer(), d.integer(), d.integer()})
	}
	for range d.records(2) {
		node, object := d.integer(), d.integer()
		if !s.quiet {
			s.say("remove %s from %s", s.names[object], s.nameOf(int32(node)))
		}
	}
}

func (s *script) tell(kind model.ActionKind, fields [7]int64) {
	node, face, back, tag, at := s.nameOf(int32(fields[0])), fields[1], fields[2], fields[5], time.Duration(fields[6])
	switch kind {
	case model.Wake:
		s.tags["timer"] = tag
		s.say("wake at %v", at)
	case model.ResetCounts:
		s.say("reset the link counts")
	case model.SetWaits:
		s.say("%s waits on misses: %d, on Data: %d", node, face, back)
	default:
		s.tags["ordered"] = tag
		s.say("action %d at %s, face %d, tag kind %d", kind, node, face, model.Tag(tag).Kind())
	}
}

func (s *script) decided(d model.Decision) {
	if !s.quiet {
		s.say("%s %s %s", s.nameOf(d.Node), d.Kind, s.core.Name(d.Object))
	}
}

// fetch spends a millisecond on each link.
func (s *script) fetch(now time.Duration, name string, path []string) {
	object := s.object(name)
	step := func(kind eventKind, at, from int, tag, detail int64) {
		e := event{kind: kind, time: now, node: s.node(path[at]), face: int64(model.AppFace), object: object, tag: tag, detail: detail}
		if from >= 0 {
			now += time.Millisecond
			e.time, e.face = now, s.face(e.node, s.node(path[from]))
		}
		s.send(e)
	}
	step(eventAsked, 0, -1, 0, int64(time.Second))
	request, at := s.tags["last"], 0
	for ; ; at++ {
		if s.core.Holds(model.Copy{Node: int32(s.node(path[at])), Object: int32(object)}) {
			step(eventInterest, at, at-1, s.tags["last"], int64(model.Hit))
			break
		}
		step(eventInterest, at, at-1, s.tags["last"], int64(model.Miss))
		if at == len(path)-1 {
			step(eventDescribed, at, -1, 100, 0)
			step(eventData, at, -1, s.tags["last"], s.dataFlags(path[at]))
			break
		}
	}
	for ; at > 0; at-- {
		step(eventData, at-1, at, s.tags["last"], s.dataFlags(path[at-1]))
	}
	step(eventAnswered, 0, -1, s.tags["last"], request)
}

func (s *script) dataFlags(node string) int64 {
	if s.core.World().Capacity[s.node(node)] == 0 {
		return dataRequested | dataUnstorable
	}
	return dataRequested
}

func (s *script) show(words []string) {
	net := s.core.Network()
	n := net.Nodes()[s.node(words[0])]
	if len(words) > 1 {
		o, producer := decisions.Object(s.object(words[1])), "nobody"
		if p := net.Producer(o); p != nil {
			producer = p.Name()
		}
		next := "none"
		if chunk, ok := net.NextChunk(o); ok {
			next = net.Name(chunk)
		}
		s.say("from %s, %d bytes, popularity %.2f, traffic %d, next %s, fresh at %s: %v",
			producer, net.Size(o), net.Popularity(o), net.Traffic(o), next, n.Name(), n.Fresh(o))
		return
	}
	var held, neighbours []string
	for e := range n.Entries() {
		held = append(held, net.Name(e.Object))
	}
	for _, other := range n.Neighbours() {
		neighbours = append(neighbours, fmt.Sprintf("%s:%d", other.Name(), net.Distance(n, other)))
	}
	slices.Sort(held)
	where := ""
	if position, known := n.Position(); known {
		where = fmt.Sprintf(", at %v moving %v", position, n.Velocity())
	}
	s.say("holds %v in room for %d, neighbours %v, consumer %v, producer %v%s",
		held, n.Capacity()/net.MeanSize(), neighbours, n.IsConsumer(), n.IsProducer(), where)
}

func (s *script) finish(now time.Duration, figures []string) {
	for _, n := range s.core.Network().Nodes() {
		for e := range n.Entries() {
			s.send(event{kind: eventHolds, time: now, node: int64(n.ID()), face: int64(model.AppFace), object: int64(e.Object)})
		}
	}
	counts := len(s.network.Links)
	if s.network.Observes {
		counts++
	}
	result, err := s.run.finish(&message{time: now, counts: make([]model.LinkCount, counts)}, Options{})
	if err != nil {
		s.say("error: %v", err)
		return
	}
	text, _ := json.Marshal(result.Summary.Shown())
	for _, figure := range figures {
		var value any
		_ = json.Unmarshal(text, &value)
		for key := range strings.SplitSeq(figure, ".") {
			fields, _ := value.(map[string]any)
			value = fields[key]
		}
		if value == nil {
			s.say("%s is absent", figure)
		} else {
			s.say("%s %.6g", figure, value)
		}
	}
}

type narrator struct{ *script }

func (narrator) Admit(*decisions.Node, *decisions.Data) bool { return true }

func (s narrator) OnRequest(n *decisions.Node, o decisions.Object) {
	s.say("OnRequest at %s for %s", n.Name(), n.Network().Name(o))
}

func (s narrator) OnInterest(n *decisions.Node, i *decisions.Interest) {
	s.say("OnInterest at %s with %v left", n.Name(), i.Lifetime)
}

func (s narrator) OnData(n *decisions.Node, d *decisions.Data) {
	s.say("OnData at %s from %s: %d hops, %d bytes, requested %v, overheard %v", n.Name(), d.Source.Name(), d.Hops, d.Size, d.Requested, d.Overheard)
}

func (s narrator) OnLink(n, other *decisions.Node, up bool, _ *decisions.Actions) {
	s.say("OnLink at %s toward %s: %v", n.Name(), other.Name(), up)
}

// A client's mistakes must come back as errors, whatever the order of its events.
func TestWrongObservationsAreRefused(t *testing.T) {
	s := &script{t: t, network: network{Payload: 100, Lifetime: 1}, tags: map[string]int64{}, quiet: true}
	for _, name := range []string{"a", "b", "c"} {
		s.do([]string{"node", name}, map[string]string{"store": "4", "policy": model.PolicyPriorityFIFO})
	}
	s.start("lce", nil)
	for i := range 12 {
		s.object(fmt.Sprint("/p/", i))
	}
	s.send()
	random, kinds, refused := rand.New(rand.NewPCG(1, 0)), slices.Sorted(maps.Values(scriptKinds)), 0
	kinds = append(slices.DeleteFunc(kinds, func(k eventKind) bool { return !k.observed() }), 99)
	small := func() int64 { return random.Int64N(7) - 1 }
	for step := range 20_000 {
		e := event{
			kind: kinds[random.IntN(len(kinds))], time: time.Duration(step), node: small(), face: small(), object: 3 * small(),
			tag: 8 * random.Int64N(40), detail: small(), text: []string{"", "/p", "1 2 3 4 5 6"}[random.IntN(3)],
		}
		if s.run.handle(&e) != nil {
			refused++
		}
	}
	if refused < 5000 || refused > 19_000 {
		t.Errorf("%d of 20000 events were refused", refused)
	}
}

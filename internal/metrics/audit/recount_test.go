package audit

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"decider/internal/engine/goengine"
	"decider/internal/model"
)

// figures are a run's, by their names in JSON, with dots between the levels.
type figures map[string]float64

func (fs figures) add(prefix string, more figures) {
	for name, value := range more {
		fs[prefix+name] = value
	}
}

// mean leaves the figure out where there is nothing to divide by.
func (fs figures) mean(name string, sum, count float64) {
	if count > 0 {
		fs[name] = sum / count
	}
}

func figuresOf(t *testing.T, v any) figures {
	text, err := json.Marshal(v)
	var tree any
	if err == nil {
		err = json.Unmarshal(text, &tree)
	}
	if err != nil {
		t.Fatal(err)
	}
	fs := figures{}
	var walk func(name string, v any)
	walk = func(name string, v any) {
		switch v := v.(type) {
		case float64:
			fs[strings.TrimPrefix(name, ".")] = v
		case map[string]any:
			for key, item := range v {
				walk(name+"."+key, item)
			}
		}
	}
	walk("", tree)
	return fs
}

// declared are the figures that rest on what a strategy says of itself, which no packet shows.
func declared(name string) bool {
	first, _, _ := strings.Cut(name, ".")
	return slices.Contains([]string{"control_cost", "signalling_share", "counters", "gauges", "round_trips"}, first)
}

func compare(t *testing.T, got, want figures) {
	names := maps.Clone(got)
	maps.Copy(names, want)
	for _, name := range slices.Sorted(maps.Keys(names)) {
		g, isGiven := got[name]
		w, isWanted := want[name]
		within := 1e-9
		if strings.Contains(name, "delay_p") {
			within = 1.0 / 128
		}
		if !declared(name) && (isGiven != isWanted || math.Abs(g-w) > within*math.Abs(w)) {
			t.Errorf("%s is %v (present: %v), and should be %v (present: %v)", name, g, isGiven, w, isWanted)
		}
	}
}

func TestEveryFigureCanBeRecounted(t *testing.T) {
	forSeeds(t, func(d *draft) bool {
		d.drawAll()
		l := d.play(d.build())
		if l == nil {
			return false
		}
		f := follow(l)
		measured, ignored := f.measured(d)
		got, want := figuresOf(t, l.result.Summary.Shown()), f.recount(measured)
		if ignored > 0 {
			want["ignored"] = float64(ignored)
		}
		if f.streams.Mode != 0 && len(f.world.Catalog.Streams) > 0 {
			// A subscription that its own node merges with another crosses no link.
			for _, name := range []string{"interests_sent", "traffic.live.interests_sent"} {
				delete(got, name)
				delete(want, name)
			}
		}
		compare(t, got, want)
		f.compareDetails(t, measured)
		return true
	})
}

func (f *followed) nameOf(object int32) string {
	catalog, number := &f.world.Catalog, int(object)
	if catalog.Firsts != nil {
		wholes := len(catalog.Firsts) - 1
		number = slices.IndexFunc(catalog.Firsts, func(first int32) bool { return first > object }) - 1
		if number < 0 {
			number = wholes + int(object-catalog.Firsts[wholes])
		}
	}
	if catalog.Name != nil && catalog.StreamOf(object) == nil {
		return catalog.Name(int32(number))
	}
	return "/" + f.world.Graph.Nodes[catalog.OriginOf(object)].Name + "/" + strconv.Itoa(number)
}

func (f *followed) picks(s *model.Selection, q *request) bool {
	named := func(prefix string) bool {
		return strings.HasPrefix(f.nameOf(q.object)+"/", strings.TrimSuffix(prefix, "/")+"/")
	}
	asks := func(glob string) bool {
		matches, _ := path.Match(glob, f.world.Graph.Nodes[q.node].Name)
		return matches
	}
	if s == nil || (s.Classes != nil && !slices.Contains(s.Classes, q.class)) {
		return false
	}
	return (s.Prefixes == nil || slices.ContainsFunc(s.Prefixes, named)) && (s.Consumers == nil || slices.ContainsFunc(s.Consumers, asks))
}

func (f *followed) ignores(q *request) bool { return f.picks(f.world.Measure.Ignore, q) }

// measured returns the requests after the warm-up that count, and how many others there were.
func (f *followed) measured(d *draft) (measured []*request, ignored int) {
	skip := f.world.Measure.Skip
	for _, q := range f.requests {
		switch {
		case q.start < f.world.Warmup:
		case skip > 0 && !q.unsent && f.world.Catalog.StreamOf(q.object) == nil:
			if !f.ignores(q) {
				skip--
			}
		case f.ignores(q):
			ignored++
			f.last = max(f.last, q.lastHeard())
		default:
			measured = append(measured, q)
			f.last = max(f.last, q.lastHeard())
		}
	}
	// Where each request of the workload is one request, a count can be held to its word.
	var count int
	catalog := &f.world.Catalog
	_, err := fmt.Sscanf(fmt.Sprint(d.workload["warmup"]), "%d requests", &count)
	if err == nil && catalog.Firsts == nil && len(catalog.Videos)+len(catalog.Streams) == 0 {
		if left := len(slices.DeleteFunc(slices.Clone(f.requests), f.ignores)) - len(measured); left != count {
			d.t.Errorf("a warm-up of %d requests left out %d", count, left)
		}
	}
	return measured, ignored
}

func (q *request) lastHeard() time.Duration {
	if q.answer != nil {
		return q.end
	}
	return q.start
}

func ms(d time.Duration) float64 { return d.Seconds() * 1000 }

func tally(is bool) float64 {
	if is {
		return 1
	}
	return 0
}

// routeLength counts links outward from the producers. All weights here are 1.
func (f *followed) routeLength(q *request) int {
	reached := map[int32]bool{}
	for _, producer := range f.producersOf(q.object) {
		reached[producer] = true
	}
	for length := 0; length < len(f.world.Graph.Nodes); length++ {
		if reached[q.node] {
			return length
		}
		before := maps.Clone(reached)
		for _, l := range f.world.Graph.Links {
			if before[l.A] || before[l.B] {
				reached[l.A], reached[l.B] = true, true
			}
		}
	}
	return 0
}

// ofRequests works out the request metrics. in says which requests' retransmissions belong to them.
func (f *followed) ofRequests(requests []*request, in func(*request) bool) figures {
	fs := figures{
		"requests": float64(len(requests)), "hits": 0, "timeouts": 0, "total_hops": 0, "total_interest_hops": 0,
		"local_hits": 0, "origin_hits": 0, "aggregated": 0, "retransmissions": 0,
	}
	var delays []float64
	var cost, bytes, hitBytes, served, stretch, routed, age, delay float64
	for _, q := range requests {
		a, size := q.answer, float64(f.world.Catalog.SizeOf(q.object))
		bytes += size
		served += tally(q.reachedProducer || a != nil && !a.fromCache)
		if a == nil {
			fs["timeouts"]++
			continue
		}
		fs["hits"] += tally(a.fromCache)
		fs["local_hits"] += tally(a.fromCache && a.source == q.node)
		fs["origin_hits"] += tally(a.fromCache && slices.Contains(f.producersOf(q.object), a.source))
		fs["aggregated"] += tally(a.request != nil && a.request != q)
		fs["total_hops"] += float64(a.hops)
		fs["total_interest_hops"] += float64(q.links)
		hitBytes += size * tally(a.fromCache)
		cost += f.costOf(q)
		age += ms(q.end - a.made)
		delay += ms(q.end - q.start)
		delays = append(delays, ms(q.end-q.start))
		if length := f.routeLength(q); length > 0 {
			stretch += float64(max(q.firstLinks, a.hops)+a.hops) / float64(2*length)
			routed++
		}
	}
	for _, q := range f.requests {
		fs["retransmissions"] += float64(q.retransmissions) * tally(in(q) && !f.ignores(q))
	}
	all, answered := float64(len(requests)), float64(len(delays))
	fs.mean("hit_ratio", fs["hits"], all)
	fs.mean("server_load", served, all)
	fs.mean("byte_hit_ratio", hitBytes, bytes)
	fs.mean("hops", fs["total_hops"], answered)
	fs.mean("interest_hops", fs["total_interest_hops"], answered)
	fs.mean("delay_ms", delay, answered)
	fs.mean("link_cost", cost, answered)
	fs.mean("stretch", stretch, routed)
	if f.world.Catalog.Freshness != nil {
		fs.mean("age_ms", age, answered)
	}
	slices.Sort(delays)
	for _, percent := range []int{50, 95, 99} {
		if len(delays) > 0 {
			fs[fmt.Sprintf("delay_p%d_ms", percent)] = delays[(percent*len(delays)+99)/100-1]
		}
	}
	if f.world.Window > 0 {
		fs.add("", f.ofTransfers(in))
	}
	return fs
}

func (f *followed) costOf(q *request) float64 {
	g := f.world.Graph
	if q.answer.hops == 2 && g.Nodes[q.node].Tier == "device" && g.Nodes[q.answer.source].Tier == "device" {
		return g.PeerCost
	}
	return q.answer.cost
}

func (f *followed) ofTransfers(in func(*request) bool) figures {
	fs := figures{"failed_transfers": 0}
	var took, completed float64
	for _, t := range f.transfers {
		if q := t.segments[0]; t.start < f.world.Warmup || !in(q) || f.ignores(q) {
			continue
		}
		if slices.ContainsFunc(t.segments, func(q *request) bool { return q.answer == nil }) {
			fs["failed_transfers"]++
			continue
		}
		took += ms(slices.MaxFunc(t.segments, func(a, b *request) int { return int(a.end - b.end) }).end - t.start)
		completed++
	}
	fs.mean("completion_ms", took, completed)
	return fs
}

func those(requests []*request, in func(*request) bool) []*request {
	return slices.DeleteFunc(slices.Clone(requests), func(q *request) bool { return !in(q) })
}

func (f *followed) recount(measured []*request) figures {
	fs := f.ofRequests(measured, func(*request) bool { return true })
	for _, group := range f.world.Measure.Groups {
		in := func(q *request) bool { return f.picks(&group.Selection, q) }
		fs.add("groups."+group.Name+".", f.ofRequests(those(measured, in), in))
	}
	fs["interests_sent"] = 0
	for _, kind := range []string{"static", "video", "live"} {
		in := func(q *request) bool { return f.world.Catalog.TrafficOf(q.object).String() == kind }
		var sent float64
		for _, q := range those(f.requests, in) {
			sent += float64(q.interests) * tally(!f.ignores(q))
		}
		fs["interests_sent"] += sent
		part := f.ofRequests(those(measured, in), in)
		part["interests_sent"] = sent
		for _, name := range []string{"requests", "hits", "timeouts", "delay_ms", "interests_sent"} {
			if value, ok := part[name]; ok && part["requests"] > 0 {
				fs["traffic."+kind+"."+name] = value
			}
		}
	}
	if f.world.Warmup > 0 {
		fs["warmup_s"] = f.world.Warmup.Seconds()
	}
	fs.add("", f.ofStores(measured))
	fs.add("", f.ofLinks())
	return fs
}

func (f *followed) ofStores(measured []*request) figures {
	fs := figures{"producer_data": float64(f.produced)}
	for _, s := range f.world.Catalog.Streams {
		for i := int32(0); i < s.Count && f.subscribed(s.First); i++ {
			fs["producer_data"] += float64(len(f.producersOf(s.First))) * tally(s.Start+time.Duration(i)*s.Period >= f.world.Warmup)
		}
	}
	for name, kind := range map[string]model.DecisionKind{
		"admissions": model.DecidedAdmit, "evictions": model.DecidedEvict, "pushes": model.DecidedPush,
		"prefetches": model.DecidedFetch, "steered": model.DecidedSteer, "stream_pushes": model.DecidedRelay,
	} {
		fs[name] = 0
		for _, d := range f.steps {
			fs[name] += tally(d.Kind == kind)
		}
	}
	ofForwarding := map[model.DecisionKind]string{
		model.DecidedForward: "forwarded", model.DecidedHold: "held", model.DecidedDecline: "declined",
		model.DecidedDiscard: "discarded", model.DecidedNack: "discarded",
	}
	for _, d := range f.steps {
		if name, counted := ofForwarding[d.Kind]; counted {
			fs[name]++
		}
	}
	fs.add("", figures{"pushes_used": 0, "prefetches_used": 0, "steered_hits": 0, "fallbacks": 0})
	for _, c := range f.causes {
		fs["pushes_used"] += tally(c.kind == model.DecidedPush && c.outcome == "used")
		fs["prefetches_used"] += tally(c.kind == model.DecidedFetch && c.outcome == "used")
		fs["steered_hits"] += tally(c.outcome == "hit")
		fs["fallbacks"] += tally(c.outcome == "fell back")
	}
	distinct := map[int32]bool{}
	for _, held := range f.stores {
		distinct[held.Object] = true
	}
	fs.mean("diversity", float64(len(distinct)), float64(len(f.stores)))
	for i, node := range f.world.Graph.Nodes {
		if node.Tier != "" && f.world.Capacity[i] > 0 {
			served := those(measured, func(q *request) bool { return q.answer != nil && q.answer.fromCache && q.answer.source == int32(i) })
			fs["hits_by_tier."+node.Tier] += float64(len(served))
		}
	}
	return fs
}

func (f *followed) ofLinks() figures {
	fs := figures{"interest_packets": -float64(f.notices), "notices": float64(f.notices), "data_packets": 0, "nack_packets": 0, "drops": 0}
	bytes, sent := float64(f.dataBytes), make([]float64, len(f.world.Graph.Links))
	for _, frame := range f.frames {
		fs["drops"] += tally(frame.Fate != goengine.Accepted)
		if frame.Fate == goengine.Lost {
			continue
		}
		fs["interest_packets"] += tally(!frame.Data && !frame.Nack)
		fs["data_packets"] += tally(frame.Data)
		fs["nack_packets"] += tally(frame.Nack)
		bytes += float64(frame.Bytes) - float64(f.world.Payload)*tally(frame.Data)
		sent[frame.Link] += 8 * float64(frame.Bytes) * tally(frame.Fate == goengine.Accepted)
	}
	fs["transfer_cost"] = 8 * bytes
	for i, l := range f.world.Graph.Links {
		if seconds := (f.last - f.world.Warmup).Seconds(); seconds > 0 {
			load := sent[i] / max(seconds, sent[i]/float64(2*l.Rate))
			fs["link_load_mean_bps"] += load / float64(len(sent))
			fs["link_load_peak_bps"] = max(fs["link_load_peak_bps"], load)
		}
	}
	return fs
}

// compareDetails holds the nodes, the time series and the course to the log.
func (f *followed) compareDetails(t *testing.T, measured []*request) {
	for i, n := range f.result.Nodes {
		steps := map[model.DecisionKind]int64{}
		for _, d := range f.steps {
			if d.Node == int32(i) {
				steps[d.Kind]++
			}
		}
		if n.Hits != steps[model.DecidedHit] || n.Admissions != steps[model.DecidedAdmit] || n.Evictions != steps[model.DecidedEvict] {
			t.Errorf("node %+v took the steps %v", n, steps)
		}
	}
	left := measured
	for _, sample := range f.result.Series {
		within := func(q *request) bool { return q.start.Seconds() < sample.Time }
		want := f.ofRequests(those(left, within), within)
		left = slices.DeleteFunc(slices.Clone(left), within)
		got := figuresOf(t, sample)
		maps.DeleteFunc(got, func(name string, _ float64) bool { return name == "time_s" || strings.Contains(name, ".") })
		maps.DeleteFunc(want, func(name string, _ float64) bool {
			return !slices.Contains([]string{"requests", "timeouts", "hit_ratio", "server_load", "hops", "interest_hops", "delay_ms", "link_cost"}, name)
		})
		compare(t, got, want)
	}
	if len(left) > 0 {
		t.Errorf("%d requests are in no sample, such as that of %v", len(left), left[0])
	}
	var requests, hits float64
	for _, stage := range f.result.Course {
		requests, hits = requests+float64(stage.Requests), hits+float64(stage.Hits)
	}
	made := func(q *request) bool { return !q.unsent && !f.ignores(q) }
	if want := f.ofRequests(those(f.requests, made), made); requests != want["requests"] || hits != want["hits"] {
		t.Errorf("the course has %v hits of %v, and the run %v of %v", hits, requests, want["hits"], want["requests"])
	}
}

package replica

import (
	"slices"
	"testing"
	"time"

	"decider/internal/model"
	"decider/internal/twin/recording"
)

func TestTheAgendaIsInOrderOfTimeThenOfScheduling(t *testing.T) {
	var a agenda
	random := model.Rand(1, "test", 0)
	for i := range uint64(500) {
		a.add(time.Duration(random.IntN(9)), place{time.Duration(random.IntN(3)), 2 * i}, int32(i), &packet{kind: kind(random.IntN(int(turn)))})
	}
	var last slot
	for range 500 {
		next := *a.first()
		var e event
		a.take(a.first(), &e)
		if next.before(&last) || uint64(e.where) != next.order/2 {
			t.Fatalf("%+v with event %d follows %+v", next, e.where, last)
		}
		last = next
	}
}

func TestTimersKnowEachInstantThatWasSet(t *testing.T) {
	var all timers
	set, random := map[time.Duration]bool{}, model.Rand(1, "test", 0)
	for now := time.Duration(1); now < 3000; now++ {
		if all.mayBeDue(now) != set[now] {
			t.Fatalf("at %d, mayBeDue is not %v", now, set[now])
		}
		if random.IntN(4) == 0 {
			length := time.Duration(1 + 7*random.IntN(20))
			all.set(now, length)
			set[now+length] = true
		}
	}
}

func TestFragmentsHoldThePacketAndFitTheLink(t *testing.T) {
	device := &recording.Device{MTU: 1500, Fragments: true, MarkAbove: 65536}
	for size := int32(20); size < 9000; size++ {
		pieces, sum := fragment(nil, piece{3, size}, device), int32(0)
		for _, p := range pieces {
			sum += p.part
		}
		if sum != size || slices.ContainsFunc(pieces, func(p piece) bool { return p.bytes()+markField > device.MTU }) {
			t.Fatalf("%d bytes go as %v", size, pieces)
		}
	}
}

func TestTheNextChunk(t *testing.T) {
	for name, want := range map[string]recording.Name{
		"/v/seq=9": {URI: "/v/seq=10"}, "/v/seg=255": {URI: "/v/seg=256", Bytes: 1},
		"/v/%FE%09": {URI: "/v/%FE%0A"}, "/v/%FE%40": {URI: "/v/%FEA"}, "/v/%00%FF": {URI: "/v/%00%01%00", Bytes: 1},
		"/v/part-009.m4s": {URI: "/v/part-010.m4s"}, "/v/a%2099": {URI: "/v/a%20100", Bytes: 1},
		"/v/index.m3u8": {}, "/v/v=3": {}, "/": {},
	} {
		got, ok := nextChunk(recording.Name{URI: name})
		if ok != (want.URI != "") || (ok && (got.URI != want.URI || got.Bytes != want.Bytes)) {
			t.Errorf("after %s comes %+v (%v), want %+v", name, got, ok, want)
		}
	}
}

// The sums are what RttMeanDeviation and DataRate gave for the same numbers, in each release.
func TestTimesAreNdnSIMsToTheNanosecond(t *testing.T) {
	for release, want := range map[clock][2]uint64{
		{RoundsSeconds: true, SendsByIntegers: true}: {6142708128851840623, 8201936928006992450}, // 2.9
		{}: {6986930442795457973, 12866925406513172324}, // 2.8
	} {
		r := newEstimator(recording.Timeouts{Most: 200, Gain: 0.125, VarianceGain: 0.25}, release)
		var sums [2]uint64
		for i, x := 0, uint64(1); i < 200_000; i++ {
			x = x*6364136223846793005 + 1442695040888963407
			span := [2]uint64{64, 3e9}[i/500%2]
			r.measure(time.Duration(2e8 + x>>20%span))
			rate := [2]uint64{1000 + x>>30%1e8, 1e6 * (1 + x>>40%100)}[i%2]
			sums[0] = 31*sums[0] + uint64(r.timeout())
			sums[1] = 31*sums[1] + uint64(release.sendingTime(int32(20+x>>50%1500), int64(rate)))
		}
		if sums != want {
			t.Errorf("%+v: the time-outs and sending times sum to %v, want %v", release, sums, want)
		}
	}
}

package acceptance

import (
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"decider/internal/session"
	"decider/internal/testkit/enginetest"
)

var frameHash = regexp.MustCompile(`frames=\d+`)

func TestSpeedupsChangeNoFrameOfAScenario(t *testing.T) {
	program := unchanged(t, "speedups")
	run := func(strategy, watch, says string, flags ...string) (served, string) {
		args := slices.Concat([]string{"serve", "--json", "--out", t.TempDir(), "--strategy", strategy}, flags, []string{"--", program, watch})
		ended := decider(t, args...).want(t, 0)
		for _, text := range []string{says, "marked=1 fragmented=1", "frames="} {
			if !strings.Contains(ended.stderr, text) {
				t.Fatalf("%v does not say %q:\n%s", args, text, ended.stderr)
			}
		}
		return jsonLines[served](t, ended.stdout)[0], frameHash.FindString(ended.stderr)
	}
	// mcd drops a copy at a hit, and the two schemes push.
	for _, strategy := range []string{"lce", "mcd", "cdbpc", "ccmcm"} {
		for _, watch := range []string{"--watch=0", "--watch=1"} {
			fast, fastFrames := run(strategy, watch, "pooled=1 queued=1")
			plain, plainFrames := run(strategy, watch, "pooled=0 queued=0", "--no-speedups")
			if strategy == "lce" && watch == "--watch=1" && 4*fast.RoundTrips > 3*plain.RoundTrips {
				t.Errorf("watched stores take %d round trips, and %d without the speed-ups", fast.RoundTrips, plain.RoundTrips)
			}
			plain.RoundTrips = fast.RoundTrips
			if fastFrames != plainFrames || !reflect.DeepEqual(fast, plain) {
				t.Errorf("%s %s: %s and %+v\nwithout the speed-ups %s and %+v", strategy, watch, fastFrames, fast, plainFrames, plain)
			}
		}
	}
	t.Setenv("DECIDER_NO_SPEEDUPS", "1")
	run("lce", "--watch=0", "pooled=0 queued=0")
}

func TestSpeedupsChangeNoResultOfAWorld(t *testing.T) {
	slow(t)
	for _, forwarding := range []string{"shortest-path", "flood"} {
		w := enginetest.Parse(t, smallNetwork, "ccmcm", "forwarding="+forwarding)
		plain := enginetest.Engine(t, "ndnsim", session.Options{NoSpeedups: true})
		same(t, forwarding, w.On(t, plain), w.On(t, enginetest.Engine(t, "ndnsim", session.Options{})))
	}
}

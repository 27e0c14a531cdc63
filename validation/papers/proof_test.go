package papers

import (
	"fmt"
	"strings"
	"testing"
)

// Each argument is tried on a claim that it contradicts, and on a like one that it does not.
func TestProofs(t *testing.T) {
	value := func(setting, metric, subject string, v float64) claim {
		return claim{Setting: setting, Metric: metric, Subject: subject, Value: v}
	}
	order := func(metric, order, at string) claim {
		return claim{Metric: metric, Tests: []test{{Order: order, At: []string{at}}}}
	}
	for _, c := range []struct {
		paper string
		claim claim
		want  string
	}{
		{"cpbsc", order("hit_ratio", "cpbsc > lce", "objects=100"), "With 100 objects"},
		{"cpbsc", order("hops", "betw < lce", "objects=100"), "never evicts"},
		{"cpbsc", order("hops", "betw > lce", "objects=100"), ""},
		{"cpbsc", order("hit_ratio", "cpbsc > lce", defaults), ""},
		{"cpbsc", value("objects=5000", "hit_ratio", "lce", 0.162), "alone gives 0.203"},
		{"cpbsc", value("objects=5000", "hit_ratio", "lce", 0.2), ""},
		{"cpbsc", value("objects=5000", "hit_ratio", "betw", 0.162), ""},
		{"cpbsc", value("zipf=1.2", "hit_ratio", "cpbsc/lce", 1.635), "0.718 (Che). The quotient needs lce at 0.612"},
		{"cpbsc", value("zipf=1.2", "hit_ratio", "cpbsc/lce", 1.3), ""},
		{"cdbpc", value(defaults, "hit_ratio", "betw", 0.9), "No placement"},
		{"ucc", value(defaults, "hit_ratio", "ucc", 0.55), "more than 0.5"},
		{"ucc", value(defaults, "hit_ratio", "ucc", 0.5), ""},
		{"dcds", value(defaults, "transfer_cost", "dcds/ccn", 0.488), "at most once"},
		{"dcds", value(defaults, "transfer_cost", "dcds/ccn", 0.99), ""},
	} {
		p := load(t, c.paper)[0]
		p.Quick, p.Claims = overrides{"workload.duration=1200ms"}, nil
		if err := c.claim.compile(p); err != nil {
			t.Fatal(err)
		}
		l := newLab(p, Options{Engine: "go", Quick: true}, 1, 1)
		if err := l.perform(t.Context(), reading{}, c.claim.terms()); err != nil {
			t.Fatal(err)
		}
		got, err := l.disprove(t.Context(), &c.claim)
		if err != nil || (got == nil) != (c.want == "") || !strings.Contains(fmt.Sprint(got), c.want) {
			t.Errorf("%s, %s%v: got %v (%v), want %q", c.paper, c.claim.Subject, c.claim.Tests, got, err, c.want)
		}
	}
}

// With room for everything ccn sends each object over each link once, so only headers lie
// between its cost and the least.
func TestTheLeastCostIsThatOfUnlimitedStores(t *testing.T) {
	l := newLab(load(t, "dcds")[0], Options{Engine: "go"}, 1, 2)
	cost := term{"ccn", "transfer_cost", point{set: overrides{"workload.duration=5s", "cache.size=1TB", "catalog.size=10MB", "workload.streams.rate=1Gbps"}}}
	if err := l.perform(t.Context(), reading{}, []term{cost}); err != nil {
		t.Fatal(err)
	}
	floors, err := l.ofWorlds(reading{}, cost, leastCost)
	if err != nil {
		t.Fatal(err)
	}
	for i, ours := range l.values(reading{}, cost) {
		if ours < floors[i] || ours > 1.001*floors[i] {
			t.Errorf("ccn costs %g, and the least is %g", ours, floors[i])
		}
	}
}

package baselines

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"decider/internal/testkit/expect"
	"decider/strategytest"
)

func TestShieldingIsLogistic(t *testing.T) {
	expect.Near(t, "at p", shielding(20, 20, 1), 0.5, 1e-15)
	expect.Near(t, "q after it", shielding(22, 20, 2), math.E/(1+math.E), 1e-15)
	expect.Near(t, "at the first passing", shielding(1, 20, 1), 5.6028e-9, 1e-13)
}

// So steep a function refuses two passings, and admits the third.
func TestCacheShieldKeepsRareObjectsOut(t *testing.T) {
	play := func(names int, requests string) *strategytest.Outcome {
		return strategytest.Run(t, "cacheshield", strategytest.Params{"p": 2.5, "q": 0.001, "names": names},
			strategytest.Scenario{Links: "p-u", Stores: map[string]int64{"u": 1}, Requests: requests})
	}
	o := play(10, "u:0 u:0 u:0 u:1 u:2 u:1 u:0")
	o.WantCopies("u:0")
	o.Want("hits", 1)
	// An evicted object starts again.
	play(10, "u:0 u:0 u:0 u:1 u:1 u:1 u:0 u:0").WantCopies("u:1")
	// Two other names push its count out of a list of two, and one does not.
	play(2, "u:0 u:0 u:1 u:2 u:0 u:0").Want("admissions", 0)
	play(2, "u:0 u:0 u:1 u:0").WantCopies("u:0")
}

// With p = 2 and q = 1, three passings all fail with probability 0.7311 · 0.5 · 0.2689.
func TestCacheShieldAdmitsByItsFunction(t *testing.T) {
	const objects = 1000
	var requests strings.Builder
	for i := range 3 * objects {
		fmt.Fprintf(&requests, "u:%d ", i/3)
	}
	o := strategytest.Run(t, "cacheshield", strategytest.Params{"p": 2},
		strategytest.Scenario{Links: "p-u", Stores: map[string]int64{"u": objects}, Requests: requests.String()})
	expect.Near(t, "the share that is cached", o.Metric("admissions")/objects, 1-0.0983, 0.03)
}

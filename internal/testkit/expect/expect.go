// Package expect holds the assertions that the built-in strategies' tests share.
package expect

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"decider/strategytest"
)

// Near asserts that got is within the tolerance of want.
func Near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// Draws is a number of trials whose shares have a standard error of about 0.01.
const Draws = 2000

// EachOnce asks for so many objects that nothing but admission decides the copies.
func EachOnce(node string) string {
	var requests strings.Builder
	for o := range Draws {
		fmt.Fprintf(&requests, "%s:%d ", node, o)
	}
	return requests.String()
}

// Shares asserts what share of the Draws objects each named node has cached.
func Shares(t *testing.T, o *strategytest.Outcome, want map[string]float64) {
	t.Helper()
	for name, share := range want {
		Near(t, "the share cached at "+name, float64(o.Node(name).Used())/Draws, share, 4*math.Sqrt(share*(1-share)/Draws))
	}
}

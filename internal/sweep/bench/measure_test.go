package bench

import (
	"context"
	"strings"
	"testing"
)

// taking returns a side whose runs take the amounts, and which has no more of them.
func taking(done string, amounts ...float64) side {
	return side{once: len(amounts) == 1, take: func(context.Context) (sample, error) {
		s := sample{amounts[0], "s", done}
		amounts = amounts[1:]
		return s, nil
	}}
}

func TestARowIsTheMedianAndRangeOfItsRounds(t *testing.T) {
	for _, c := range []struct {
		target Row
		want   Verdict
	}{
		{Row{}, ""}, {Row{Max: 9}, Met}, {Row{Max: 3}, Noisy}, {Row{Max: 1}, Missed}, {Row{Min: 2}, Met}, {Row{Min: 3}, Noisy}, {Row{Min: 10}, Missed},
	} {
		m := row(c.target, taking("", 9, 4, 12), taking("", 1, 2, 4))
		m.rounds = 3
		got, err := m.Take(t.Context())
		if err != nil || got.Value != 3 || got.Low != 2 || got.High != 9 || got.Verdict != c.want || got.Detail != "9 s, 2 s" {
			t.Errorf("%+v, %v; want 3 from 2 to 9, %q", got, err, c.want)
		}
	}
}

func TestASlowSideRunsOnce(t *testing.T) {
	m := alike(Row{}, taking("all", 12), taking("all", 2, 3))
	m.rounds = 2
	if got, err := m.Take(t.Context()); err != nil || got.Value != 5 || got.Rounds != 2 {
		t.Errorf("%+v, %v", got, err)
	}
}

func TestSidesThatDifferAreNoRatio(t *testing.T) {
	m := alike(Row{}, taking("3 hits", 1), taking("4 hits", 1))
	if _, err := m.Take(t.Context()); err == nil || !strings.Contains(err.Error(), "3 hits and 4 hits") {
		t.Errorf("the row ended with %v", err)
	}
}

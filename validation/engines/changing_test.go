package engines

import (
	"testing"

	"decider/decisions"
	"decider/internal/session"
	_ "decider/strategies"
)

// Engines would agree too on a network where nothing arrives, or nothing breaks.
func TestChangingNetworksBothServeAndFail(t *testing.T) {
	engine, err := session.Prepare(t.Context(), "go", session.Options{Deadline: session.DefaultDeadline})
	if err != nil {
		t.Fatal(err)
	}
	checked := 0
	for _, c := range Cases([]decisions.Spec{{Name: "lce"}, {Name: "lce", Tiered: true}}, 1, true) {
		if c.input == nil {
			continue
		}
		run, built, err := c.build("lce")
		if err != nil {
			t.Fatal(err)
		}
		result, err := engine.Run(t.Context(), built, run, session.Taps{})
		if err != nil {
			t.Fatal(err)
		}
		s := result.Summary
		if s.Answered() < s.Requests/3 || s.Drops+s.Retransmissions == 0 {
			t.Errorf("%s, %s: %d of %d requests answered, %d drops, %d retransmissions", c.Condition, c.Forwarding, s.Answered(), s.Requests, s.Drops, s.Retransmissions)
		}
		checked++
	}
	if checked != 8 {
		t.Errorf("%d cases have a file", checked)
	}
}

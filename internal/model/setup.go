package model

import "time"

// Setup is what the core needs besides the strategy itself.
type Setup struct {
	World    *World
	Label    string // the strategy's, for messages
	Eviction string
	// Scenario marks a user's own ndnSIM scenario, which makes its own requests.
	Scenario bool
	Observed *Observed

	// OnDecision and OnRequestEnd may be nil. Requests are numbered from 1 as they
	// are made, and one that timed out has delay -1.
	OnDecision   func(Decision)
	OnRequestEnd func(serial uint32, delay time.Duration)
}

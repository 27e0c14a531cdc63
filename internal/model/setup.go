package model

import "time"

// Setup is what the core needs besides the strategy itself.
type Setup struct {
	World    *World
	Label    string // the strategy's, for messages
	Eviction string
	// EvictionParams are the replacement policy's parameters.
	EvictionParams map[string]any
	// Scenario is nil in a world. A user's own ndnSIM scenario makes its own requests.
	Scenario *Scenario

	// Contents asks for the stores' final contents in the result.
	Contents bool

	// Trainer answers for the strategy's agent. It may be nil.
	Trainer Trainer

	// The functions below may be nil.

	// Folder creates the folder for the run's own files, and returns its path.
	Folder func() (string, error)
	// Warn hears of what the user should know, though the run goes on.
	Warn       func(message string)
	OnDecision func(Decision)
	// OnRequestEnd numbers requests from 1 as they are made. One that timed out has delay -1.
	OnRequestEnd func(serial uint32, delay time.Duration)
	// OnLink hears that the link between two nodes has gone down or come up.
	OnLink func(at time.Duration, a, b int32, up bool)
	// OnMove hears where a moving node is, and its velocity, in metres and seconds.
	OnMove func(at time.Duration, node int32, x, y, vx, vy float64)
}

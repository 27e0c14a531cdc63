package model

import "time"

// Quantity is a named number with its bounds, which may be infinite.
type Quantity struct {
	Name     string
	Min, Max float64
}

// Spaces are what an agent observes and does. It has either Choices or Controls.
type Spaces struct {
	Observation []Quantity
	Choices     []string
	Controls    []Quantity
}

// Question is a node's request for an action. An action is a choice's index alone, or a
// value for each control.
type Question struct {
	Now         time.Duration
	Node        int32
	NodeName    string
	Observation []float32
	// ModelAction is what the strategy's own model would do; nil if it has none.
	ModelAction []float64
}

// Trainer answers for one run's agent from outside the process. An error ends the run.
type Trainer interface {
	Declare(Spaces) error
	// Ask may take any time.
	Ask(*Question) (action []float64, err error)
	// Reward credits a node, or with -1 the whole network.
	Reward(node int32, amount float64)
}

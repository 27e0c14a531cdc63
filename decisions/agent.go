package decisions

import (
	"fmt"
	"math"

	"decider/internal/model"
)

// Quantity is one number that an agent observes or controls. Min and Max are inclusive.
// An observed one that leaves both at 0 has no bounds.
type Quantity struct {
	Name     string
	Min, Max float64
}

// AgentSpec declares what an agent observes and does. Give Choices or Controls.
type AgentSpec struct {
	Observation []Quantity
	// Choices names the actions among which [Agent.Choose] picks one.
	Choices []string
	// Controls are the real values that [Agent.Control] sets.
	Controls []Quantity
	// Model is a trained network in an ONNX file, or empty. It answers unless a
	// Python environment drives the run.
	Model File
	// Default is the choice where there is neither. Controls then stand at the
	// middle of their ranges, and the run warns of it.
	Default int
}

// Agent is a learned policy that a strategy asks, from any hook and for any node.
type Agent struct {
	core      *core
	spaces    model.Spaces
	trainer   model.Trainer
	trained   *trainedModel
	untrained []float64
	warned    bool
	question  model.Question
}

// NewAgent declares the run's one agent. Call it from Start, and return its error.
func NewAgent(net *Network, spec AgentSpec) (*Agent, error) {
	c := net.core
	c.mustBeStarting("NewAgent")
	a := &Agent{core: c, spaces: spec.spaces(), trainer: c.run.Setup.Trainer, untrained: spec.defaultAction()}
	a.question.Observation = make([]float32, len(spec.Observation))
	if spec.Model != "" {
		var err error
		if a.trained, err = loadModel(string(spec.Model), a.spaces); err != nil {
			return nil, err
		}
	}
	if a.trainer != nil {
		if err := a.trainer.Declare(a.spaces); err != nil {
			return nil, err
		}
	}
	return a, nil
}

func (s AgentSpec) spaces() model.Spaces {
	switch {
	case len(s.Observation) == 0:
		violate("declared an agent that observes nothing")
	case (len(s.Choices) == 0) == (len(s.Controls) == 0):
		violate("declared an agent that needs either Choices or Controls")
	case s.Default < 0 || s.Default >= max(len(s.Choices), 1):
		violate("declared default choice %d, of %d", s.Default, len(s.Choices))
	}
	spaces := model.Spaces{Choices: s.Choices}
	for _, q := range s.Observation {
		if q.Min == 0 && q.Max == 0 {
			q.Min, q.Max = math.Inf(-1), math.Inf(1)
		}
		spaces.Observation = append(spaces.Observation, q.checked())
	}
	for _, q := range s.Controls {
		if !isFinite(q.Min) || !isFinite(q.Max) {
			violate("declared control %q without finite bounds", q.Name)
		}
		spaces.Controls = append(spaces.Controls, q.checked())
	}
	return spaces
}

func (q Quantity) checked() model.Quantity {
	if ordered := q.Min < q.Max; !ordered {
		violate("declared %q to lie from %v to %v", q.Name, q.Min, q.Max)
	}
	return model.Quantity(q)
}

func (s AgentSpec) defaultAction() (action []float64) {
	if len(s.Choices) > 0 {
		return []float64{float64(s.Default)}
	}
	for _, q := range s.Controls {
		action = append(action, (q.Min+q.Max)/2)
	}
	return action
}

// isFinite holds for what a float32 can carry.
func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat32 }

// Choose returns the index of one of the Choices. The observation has a value for each
// declared quantity, within its bounds, and reaches the agent as float32.
func (a *Agent) Choose(n *Node, observation []float64) int {
	if len(a.spaces.Choices) == 0 {
		violate("called Choose on an agent that has Controls")
	}
	return int(a.ask(n, observation)[0])
}

// Control is Choose for an agent with Controls. It returns a value for each, within its
// bounds. The slice is valid until the next call; do not change it.
func (a *Agent) Control(n *Node, observation []float64) []float64 {
	if len(a.spaces.Controls) == 0 {
		violate("called Control on an agent that has Choices")
	}
	return a.ask(n, observation)
}

// Reward adds to the reward of the last action. A trainer also learns each node's own
// sum; a nil node stands for the whole network.
func (a *Agent) Reward(n *Node, amount float64) {
	if !isFinite(amount) {
		violate("gave a reward of %v", amount)
	}
	switch {
	case a.trainer == nil:
	case n == nil:
		a.trainer.Reward(-1, amount)
	default:
		a.trainer.Reward(int32(n.ID()), amount)
	}
}

func (a *Agent) ask(n *Node, observation []float64) []float64 {
	if n == nil {
		violate("asked its agent for a nil node")
	}
	q := &a.question
	a.observe(observation)
	if a.trained != nil {
		q.ModelAction = a.trained.act(q.Observation)
	}
	switch {
	case a.trainer != nil:
		q.Now, q.Node, q.NodeName = n.Network().Now(), int32(n.ID()), n.Name()
		return a.askTrainer()
	case a.trained != nil:
		return q.ModelAction
	}
	a.warnOfNoModel()
	return a.untrained
}

func (a *Agent) observe(observation []float64) {
	if len(observation) != len(a.spaces.Observation) {
		violate("observed %d values, and declared %d", len(observation), len(a.spaces.Observation))
	}
	for i, x := range observation {
		q := &a.spaces.Observation[i]
		if !isFinite(x) || x < q.Min || x > q.Max {
			violate("observed %s = %v, which has to be finite and from %v to %v", q.Name, x, q.Min, q.Max)
		}
		a.question.Observation[i] = float32(x)
	}
}

func (a *Agent) askTrainer() []float64 {
	// A training step or a debugger may take hours, and the strategy does not hang.
	if _, watched := a.core.run.Progress(); watched {
		defer a.core.run.PauseWatch()()
	}
	action, err := a.trainer.Ask(&a.question)
	if err != nil {
		violate("%v", err)
	}
	confine(action, a.spaces.Controls)
	return action
}

// confine holds each control to its bounds.
func confine(action []float64, controls []model.Quantity) {
	for i, q := range controls {
		action[i] = min(max(action[i], q.Min), q.Max)
	}
}

func (a *Agent) warnOfNoModel() {
	setup := &a.core.run.Setup
	if a.warned || setup.Warn == nil {
		return
	}
	a.warned = true
	action := "holds each control at the middle of its range"
	if choices := a.spaces.Choices; len(choices) > 0 {
		action = fmt.Sprintf("always chooses %q", choices[int(a.untrained[0])])
	}
	setup.Warn(fmt.Sprintf("strategy %s has no model and is not being trained, so it %s", setup.Label, action))
}

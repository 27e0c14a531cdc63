// Package agent is Decider's side of the protocol by which an agent in another process,
// such as Python's decider_gym, answers a strategy's questions. python/README.md
// describes the messages.
package agent

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"sync/atomic"

	"decider/internal/fault"
	"decider/internal/model"
)

// Protocol is the latest version of the messages.
const Protocol = 1

// Experiment is what the episodes are runs of.
type Experiment interface {
	// Begin starts a run only for its strategy's Start. It calls started once that is
	// over, if the run gets so far.
	Begin(ctx context.Context, trainer model.Trainer, started func()) error
	// Perform does a run, and returns its line of JSON.
	Perform(ctx context.Context, seed uint64, trainer model.Trainer) ([]byte, error)
}

// Serve connects to the agent, and performs a run for each of its resets until it says
// goodbye. The agent is told of any error, that of load included.
func Serve(ctx context.Context, endpoint string, load func() (Experiment, error)) error {
	ctx, end := context.WithCancelCause(ctx)
	defer end(nil)
	l, err := dial(ctx, endpoint, end)
	if err != nil {
		return err
	}
	defer l.close()
	err = l.converse(ctx, load)
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	if errors.Is(err, errClosed) {
		return nil
	}
	_ = l.send("error", err.Error())
	return err
}

// converse returns only with an error.
func (l *link) converse(ctx context.Context, load func() (Experiment, error)) error {
	if err := l.send("hello", Protocol, model.Version); err != nil {
		return err
	}
	experiment, err := load()
	if err != nil {
		return err
	}
	spaces, err := spacesOf(ctx, experiment)
	if err != nil {
		return err
	}
	if err := l.sendSpaces(spaces); err != nil {
		return err
	}
	next, err := l.receive(ctx)
	for err == nil {
		if next.kind != reset {
			return fmt.Errorf("the agent sent %q where no question was open", next.kind)
		}
		next, err = newEpisode(ctx, l, spaces).play(experiment, next.seed)
	}
	return err
}

// spacesOf begins a run, because a strategy may size its observation by the network.
func spacesOf(ctx context.Context, experiment Experiment) (model.Spaces, error) {
	beginning, stop := context.WithCancel(ctx)
	defer stop()
	var p probe
	err := experiment.Begin(beginning, &p, stop)
	if spaces := p.spaces.Load(); spaces != nil {
		return *spaces, nil
	}
	if err == nil || beginning.Err() != nil {
		err = fault.Inputf("the strategy asks no agent; choose learned, or one whose Start calls decisions.NewAgent")
	}
	return model.Spaces{}, err
}

// probe is the trainer that ends a run as soon as it knows the spaces.
type probe struct{ spaces atomic.Pointer[model.Spaces] }

var errAbandoned = errors.New("the agent has no more use for this run")

func (p *probe) Declare(spaces model.Spaces) error {
	p.spaces.Store(&spaces)
	return errAbandoned
}

func (*probe) Ask(*model.Question) ([]float64, error) { return nil, errAbandoned }
func (*probe) Reward(int32, float64)                  {}

// episode is the trainer of one run.
type episode struct {
	ctx      context.Context
	link     *link
	spaces   model.Spaces
	declared bool

	// reward has gathered since the last question, and nodeRewards since each node's own.
	reward      float64
	nodeRewards []float64
	// restart is the reset that came in place of an action.
	restart atomic.Pointer[order]
}

func newEpisode(ctx context.Context, l *link, spaces model.Spaces) *episode {
	return &episode{ctx: ctx, link: l, spaces: spaces, nodeRewards: []float64{}}
}

// play performs the run, and returns the agent's next order.
func (e *episode) play(experiment Experiment, seed uint64) (order, error) {
	line, err := experiment.Perform(e.ctx, seed, e)
	if restart := e.restart.Load(); restart != nil {
		return *restart, nil
	}
	if err != nil {
		return order{}, fmt.Errorf("seed %d: %w", seed, err)
	}
	if err := e.link.send("end", string(line), e.reward, e.nodeRewards); err != nil {
		return order{}, err
	}
	return e.link.receive(e.ctx)
}

func (e *episode) Declare(spaces model.Spaces) error {
	switch {
	case e.declared:
		return errors.New("it declares a second agent, and only one can be trained")
	case !reflect.DeepEqual(spaces, e.spaces):
		return errors.New("its observation or its actions differ from one seed to another")
	}
	e.declared = true
	return nil
}

func (e *episode) Reward(node int32, amount float64) {
	e.reward += amount
	if node >= 0 {
		*e.rewardOf(node) += amount
	}
}

func (e *episode) rewardOf(node int32) *float64 {
	for int(node) >= len(e.nodeRewards) {
		e.nodeRewards = append(e.nodeRewards, 0)
	}
	return &e.nodeRewards[node]
}

func (e *episode) Ask(q *model.Question) ([]float64, error) {
	if e.restart.Load() != nil {
		return nil, errAbandoned
	}
	nodeReward := e.rewardOf(q.Node)
	if err := e.link.sendQuestion(q, e.reward, *nodeReward); err != nil {
		return nil, err
	}
	e.reward, *nodeReward = 0, 0
	answer, err := e.link.receive(e.ctx)
	if err != nil {
		return nil, err
	}
	if answer.kind == reset {
		e.restart.Store(&answer)
		return nil, errAbandoned
	}
	return answer.action, checkAction(answer.action, e.spaces)
}

package agent

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/vmihailenco/msgpack/v5"

	"decider/internal/model"
)

// The kinds of message that an agent sends.
const (
	reset   = "reset"
	act     = "act"
	goodbye = "close"
)

func decodeOrder(d *msgpack.Decoder) (o order, err error) {
	if _, err = d.DecodeArrayLen(); err == nil {
		o.kind, err = d.DecodeString()
	}
	switch {
	case err != nil:
	case o.kind == reset:
		o.seed, err = d.DecodeUint64()
	case o.kind == act:
		o.action, err = decodeAction(d)
	case o.kind == goodbye:
		return o, errClosed
	default:
		err = fmt.Errorf("its kind is %q", o.kind)
	}
	if err != nil {
		return o, fmt.Errorf("the agent sent a message that cannot be read: %w", err)
	}
	return o, nil
}

func decodeAction(d *msgpack.Decoder) (action []float64, err error) {
	count, err := d.DecodeArrayLen()
	for err == nil && len(action) < count {
		var value float64
		value, err = d.DecodeFloat64()
		action = append(action, value)
	}
	return action, err
}

func checkAction(action []float64, spaces model.Spaces) error {
	choices, controls := len(spaces.Choices), len(spaces.Controls)
	if choices == 0 {
		if len(action) != controls || slices.ContainsFunc(action, math.IsNaN) {
			return fmt.Errorf("the agent's action %v is not a number for each of %d controls", action, controls)
		}
		return nil
	}
	if len(action) != 1 || action[0] != math.Trunc(action[0]) || action[0] < 0 || action[0] >= float64(choices) {
		return fmt.Errorf("the agent's action %v is not one whole number from 0 to %d", action, choices-1)
	}
	return nil
}

func (l *link) sendSpaces(s model.Spaces) error {
	rows := func(quantities []model.Quantity) [][]any {
		all := [][]any{}
		for _, q := range quantities {
			all = append(all, []any{q.Name, q.Min, q.Max})
		}
		return all
	}
	return l.send("spaces", rows(s.Observation), append([]string{}, s.Choices...), rows(s.Controls))
}

func (l *link) sendQuestion(q *model.Question, reward, nodeReward float64) error {
	observation := make([]byte, 0, 4*len(q.Observation))
	for _, x := range q.Observation {
		observation = binary.LittleEndian.AppendUint32(observation, math.Float32bits(x))
	}
	return l.send("ask", observation, reward, q.Node, q.NodeName, nodeReward, q.Now.Seconds(), q.ModelAction)
}

package decisions

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"

	"decider/internal/model"
	"decider/internal/onnx"
)

// observedKey is where decider_gym.export notes the names of what a model observed.
const observedKey = "decider.observation"

// trainedModel turns a network's output into an agent's action.
type trainedModel struct {
	network *onnx.Network
	spaces  model.Spaces
	action  []float64
}

func loadModel(path string, spaces model.Spaces) (*trainedModel, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	m := &trainedModel{spaces: spaces, action: make([]float64, max(len(spaces.Controls), 1))}
	m.network, err = onnx.Parse(content)
	if err == nil {
		err = m.checkFit()
	}
	if err != nil {
		return nil, fmt.Errorf("model %s: %w", path, err)
	}
	return m, nil
}

func (m *trainedModel) checkFit() error {
	var names []string
	for _, q := range m.spaces.Observation {
		names = append(names, q.Name)
	}
	observed := strings.Join(names, ", ")
	trainedOn, noted := m.network.Metadata[observedKey]
	outputs, choices, controls := m.network.Outputs(), len(m.spaces.Choices), len(m.spaces.Controls)
	switch {
	case m.network.Inputs() != len(names):
		return fmt.Errorf("it takes %d values, and the strategy observes %d; give the strategy the parameters that it was trained with",
			m.network.Inputs(), len(names))
	case noted && trainedOn != observed:
		return fmt.Errorf("it was trained on %s, and the strategy observes %s", trainedOn, observed)
	case controls > 0 && outputs != controls:
		return fmt.Errorf("it gives %d values, and the strategy has %d controls", outputs, controls)
	case choices > 0 && outputs != choices && !m.givesIndex():
		return fmt.Errorf("it gives %d values, and needs a score for each of %d choices, or one integer", outputs, choices)
	}
	return nil
}

func (m *trainedModel) givesIndex() bool {
	return m.network.Outputs() == 1 && m.network.GivesIntegers()
}

func (m *trainedModel) act(observation []float32) []float64 {
	output := m.network.Run(observation)
	if slices.ContainsFunc(output, math.IsNaN) {
		violate("its model gave NaN for the observation %v", observation)
	}
	choices := len(m.spaces.Choices)
	switch {
	case choices == 0:
		copy(m.action, output)
		confine(m.action, m.spaces.Controls)
	case !m.givesIndex():
		// The first of equal scores wins, as in NumPy and PyTorch.
		m.action[0] = float64(slices.Index(output, slices.Max(output)))
	case output[0] < 0 || output[0] >= float64(choices):
		violate("its model chose action %v, of %d", output[0], choices)
	default:
		m.action[0] = output[0]
	}
	return m.action
}

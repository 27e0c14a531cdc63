package decisions_test

import (
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/encoding/protowire"

	"decider/decisions"
	"decider/strategytest"
)

// asker calls ask for each admission.
type asker struct {
	spec  decisions.AgentSpec
	ask   func(*decisions.Agent, *decisions.Node)
	agent *decisions.Agent
}

func (s *asker) Start(net *decisions.Network) (err error) {
	s.agent, err = decisions.NewAgent(net, s.spec)
	return err
}

func (s *asker) Admit(n *decisions.Node, _ *decisions.Data) bool {
	s.ask(s.agent, n)
	return true
}

func tryAgent(t *testing.T, spec decisions.AgentSpec, ask func(*decisions.Agent, *decisions.Node)) error {
	strategy := decisions.Spec{Name: "asker", New: func() decisions.Strategy { return &asker{spec: spec, ask: ask} }}
	_, err := strategytest.Try(t, strategy, nil, strategytest.Scenario{Links: "p-a-c", Stores: map[string]int64{"a": 1}, Requests: "c:0"})
	return err
}

// linearModel writes an ONNX file that multiplies two inputs by the weights, and applies
// the operators in turn.
func linearModel(t *testing.T, observed string, weights []float32, operators ...string) decisions.File {
	field := func(number protowire.Number, parts ...string) string {
		return string(protowire.AppendString(protowire.AppendTag(nil, number, protowire.BytesType), strings.Join(parts, "")))
	}
	integer := func(number protowire.Number, value int) string {
		return string(protowire.AppendVarint(protowire.AppendTag(nil, number, protowire.VarintType), uint64(value)))
	}
	raw, err := binary.Append(nil, binary.LittleEndian, weights)
	if err != nil {
		t.Fatal(err)
	}
	last := "MatMul"
	graph := field(11, field(1, "x"), field(2, field(1, field(2, field(1, integer(1, 2)))))) +
		field(5, integer(1, 2), integer(1, len(weights)/2), integer(2, 1), field(8, "w"), field(9, string(raw))) +
		field(1, field(1, "x"), field(1, "w"), field(2, last), field(4, last))
	for _, operator := range operators {
		graph += field(1, field(1, last), field(2, operator), field(4, operator))
		last = operator
	}
	content := field(7, graph, field(12, field(1, last))) + field(8, integer(2, 17))
	if observed != "" {
		content += field(14, field(1, "decider.observation"), field(2, observed))
	}
	path := filepath.Join(t.TempDir(), "model.onnx")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return decisions.File(path)
}

var (
	xAndY        = []decisions.Quantity{{Name: "x"}, {Name: "y", Min: -1, Max: 1}}
	threeChoices = []string{"a", "b", "c"}
	twoControls  = []decisions.Quantity{{Name: "u", Max: 1}, {Name: "v", Min: -8, Max: 4}}
	// threeScores are x, y and -x.
	threeScores = []float32{1, 0, -1, 0, 1, 0}
)

func TestAnAgentChoosesByItsModelOrElseItsDefault(t *testing.T) {
	for model, want := range map[decisions.File][]int{
		"":                                  {2, 2, 2, 2},
		linearModel(t, "x, y", threeScores): {0, 1, 2, 0},
		linearModel(t, "", threeScores, "ArgMax"): {0, 1, 2, 0},
	} {
		var got []int
		spec := decisions.AgentSpec{Observation: xAndY, Choices: threeChoices, Model: model, Default: 2}
		err := tryAgent(t, spec, func(a *decisions.Agent, n *decisions.Node) {
			a.Reward(n, 1)
			// The last is a tie once it is float32.
			for _, observation := range [][]float64{{5, 1}, {0, 1}, {-5, 1}, {1 - 1e-12, 1}} {
				got = append(got, a.Choose(n, observation))
			}
		})
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("model %q chose %v, not %v: %v", model, got, want, err)
		}
	}
}

func TestControlsStayWithinTheirBounds(t *testing.T) {
	for model, want := range map[decisions.File][]float64{"": {0.5, -2}, linearModel(t, "", []float32{1, -1, 0, 1}): {1, -2.5}} {
		var got []float64
		err := tryAgent(t, decisions.AgentSpec{Observation: xAndY, Controls: twoControls, Model: model}, func(a *decisions.Agent, n *decisions.Node) {
			got = a.Control(n, []float64{3, 0.5})
		})
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("model %q set %v, not %v: %v", model, got, want, err)
		}
	}
}

func TestWhatIsWrongWithAnAgentIsNamed(t *testing.T) {
	type spec = decisions.AgentSpec
	choosing := func(model decisions.File) spec { return spec{Observation: xAndY, Choices: threeChoices, Model: model} }
	for want, spec := range map[string]spec{
		"observes nothing":            {Choices: threeChoices},
		"either Choices or Controls":  {Observation: xAndY, Choices: threeChoices, Controls: twoControls},
		"default choice 3, of 3":      {Observation: xAndY, Choices: threeChoices, Default: 3},
		`"x" to lie from 0 to 0`:      {Observation: xAndY, Controls: xAndY},
		"without finite bounds":       {Observation: xAndY, Controls: []decisions.Quantity{{Max: math.Inf(1)}}},
		"Choose on an agent that has": {Observation: xAndY, Controls: twoControls},
		"observed 2 values, and decl": {Observation: xAndY[:1], Choices: threeChoices},
		"observed v = 5, which":       {Observation: []decisions.Quantity{twoControls[1], xAndY[1]}, Choices: threeChoices},
		"takes 2 values, and the":     {Observation: xAndY[:1], Choices: threeChoices, Model: linearModel(t, "", threeScores)},
		"has 2 controls":              {Observation: xAndY, Controls: twoControls, Model: linearModel(t, "", threeScores)},
		"absent.onnx":                 choosing("absent.onnx"),
		"trained on y, x, and the":    choosing(linearModel(t, "y, x", threeScores)),
		"a score for each of 3":       choosing(linearModel(t, "", []float32{1, 1})),
		"not supported: Sin":          choosing(linearModel(t, "", threeScores, "Sin")),
		"gave NaN for the obs":        choosing(linearModel(t, "", threeScores, "Sqrt", "ArgMax")),
		"chose action 3, of 3":        choosing(linearModel(t, "", []float32{0, 0, 0, 1, 0, 0, 0, 0}, "ArgMax")),
	} {
		err := tryAgent(t, spec, func(a *decisions.Agent, n *decisions.Node) { a.Choose(n, []float64{5, 1}) })
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for want, ask := range map[string]func(*decisions.Agent, *decisions.Node){
		"observed x = NaN":     func(a *decisions.Agent, n *decisions.Node) { a.Choose(n, []float64{math.NaN(), 0}) },
		"observed x = 1e+300":  func(a *decisions.Agent, n *decisions.Node) { a.Choose(n, []float64{1e300, 0}) },
		"for a nil node":       func(a *decisions.Agent, _ *decisions.Node) { a.Choose(nil, []float64{0, 0}) },
		"Control on an agent":  func(a *decisions.Agent, n *decisions.Node) { a.Control(n, []float64{0, 0}) },
		"a reward of +Inf":     func(a *decisions.Agent, n *decisions.Node) { a.Reward(n, math.Inf(1)) },
		"NewAgent outside Sta": func(_ *decisions.Agent, n *decisions.Node) { _, _ = decisions.NewAgent(n.Network(), choosing("")) },
	} {
		if err := tryAgent(t, choosing(""), ask); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

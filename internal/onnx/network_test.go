package onnx

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func read(t testing.TB, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func TestNetworksComputeWhatPyTorchAndTheReferenceDo(t *testing.T) {
	var expected struct {
		Inputs  [][]float32
		Outputs map[string][][]float64
	}
	if err := json.Unmarshal(read(t, "expected.json"), &expected); err != nil {
		t.Fatal(err)
	}
	near := func(x, y float64) bool { return math.Abs(x-y) <= 1e-5*max(1, math.Abs(y)) }
	tested := map[string]bool{}
	for name, outputs := range expected.Outputs {
		content := read(t, name+".onnx")
		network, err := Parse(content)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		for i, input := range expected.Inputs {
			if got := network.Run(input); !slices.EqualFunc(got, outputs[i], near) {
				t.Errorf("%s of %v:\n got %v\nwant %v", name, input, got, outputs[i])
			}
		}
		if got := network.GivesIntegers(); got != (name == "policy") {
			t.Errorf("%s: GivesIntegers is %v", name, got)
		}
		if got := testing.AllocsPerRun(3, func() { network.Run(expected.Inputs[0]) }); got > 0 {
			t.Errorf("%s allocates %v times a run", name, got)
		}
		m := decodeModel(content)
		for _, n := range needed(m.nodes, m.output) {
			tested[n.operator] = true
		}
	}
	for name := range operators {
		if !tested[name] {
			t.Errorf("no model tests operator %s", name)
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	for want, content := range map[string][]byte{
		"not supported: Conv, Sin, ai.onnx.ml.Scaler. The": read(t, "unsupported.onnx"),
		"external_data=False":                              read(t, "external.onnx"),
		`"w" has element type 10`:                          read(t, "half.onnx"),
		"multiplies shapes [1 6] and [5 2]":                read(t, "misfit.onnx"),
		"not an ONNX model":                                []byte("PK\x03\x04 a saved agent is a zip file"),
		"it is not an ONNX":                                nil,
		"cut short":                                        read(t, "policy.onnx")[:500],
	} {
		if _, err := Parse(content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestADamagedFileIsRefusedOrRuns(t *testing.T) {
	files := [][]byte{read(t, "rare.onnx"), read(t, "dueling11.onnx"), read(t, "policy.onnx")}
	rapid.Check(t, func(t *rapid.T) {
		content := slices.Clone(rapid.SampledFrom(files).Draw(t, "file"))
		random := rapid.Uint32().Draw(t, "place")
		content[random*2654435761%uint32(len(content))] = rapid.Byte().Draw(t, "byte")
		network, err := Parse(content)
		if err != nil {
			return
		}
		input := rapid.SliceOfN(rapid.Float32(), network.Inputs(), network.Inputs()).Draw(t, "input")
		if got := len(network.Run(input)); got != network.Outputs() {
			t.Fatalf("%d outputs of %d", got, network.Outputs())
		}
	})
}

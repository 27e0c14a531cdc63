// Package onnx runs dense neural networks from ONNX files, one input at a time.
//
// Every shape is known once the file is read, so a network becomes a list of loops
// over fixed buffers, and running it allocates nothing. The pure-Go library gonnx does
// not fit: it reads opset 13 alone, which is not what exporters write.
package onnx

import (
	"errors"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"
)

// Network computes a model's first output from its only input. It is not safe for
// concurrent use.
type Network struct {
	// Metadata holds the model's metadata_props.
	Metadata map[string]string

	input, output *tensor
	steps         []func()
}

// Inputs returns how many numbers the network takes.
func (n *Network) Inputs() int { return len(n.input.data) }

// Outputs returns how many numbers it gives.
func (n *Network) Outputs() int { return len(n.output.data) }

// GivesIntegers reports whether the output has an integer type, as ArgMax's has.
func (n *Network) GivesIntegers() bool { return n.output.whole }

// Run returns the output, which is valid until the next call.
func (n *Network) Run(input []float32) []float64 {
	for i, x := range input {
		n.input.data[i] = float64(x)
	}
	for _, step := range n.steps {
		step()
	}
	return n.output.data
}

// Parse reads the content of an ONNX file.
func Parse(content []byte) (n *Network, err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case refusal:
			n, err = nil, cause.error
		case runtime.Error:
			n, err = nil, fmt.Errorf("its tensors do not fit their operators (%w)", cause)
		default:
			panic(cause)
		}
	}()
	n = compile(decodeModel(content))
	// No index depends on the input, so a network that runs once always does.
	n.Run(make([]float32, n.Inputs()))
	return n, nil
}

// refusal is the panic value that says what is wrong with a file. Unwinding spares
// every operator an error result.
type refusal struct{ error }

func refuse(format string, args ...any) { panic(refusal{fmt.Errorf(format, args...)}) }

var errNotONNX = errors.New("it is not an ONNX model, or it is cut short")

func compile(m model) *Network {
	nodes := needed(m.nodes, m.output)
	refuseUnsupported(nodes)
	b := &builder{opset: m.opset}
	input := b.tensor(m.inputShape...)
	values := map[string]*tensor{m.input: input}
	find := func(name string) *tensor {
		if stored, ok := m.weights[name]; ok && values[name] == nil {
			values[name] = b.decodeTensor(stored)
		}
		if values[name] == nil {
			refuse("nothing in it computes %q", name)
		}
		return values[name]
	}
	for _, n := range nodes {
		c := &call{builder: b, node: n}
		for _, name := range n.inputs {
			var t *tensor
			if name != "" {
				t = find(name)
			}
			c.arguments = append(c.arguments, t)
		}
		values[n.output] = operators[n.operator](c)
	}
	return &Network{Metadata: m.metadata, input: input, output: find(m.output), steps: b.steps}
}

// needed leaves out what serves only other outputs, such as a critic's value.
func needed(nodes []node, output string) []node {
	wanted := map[string]bool{output: true}
	var kept []node
	for _, n := range slices.Backward(nodes) {
		if !wanted[n.output] {
			continue
		}
		kept = append(kept, n)
		for _, name := range n.inputs {
			wanted[name] = true
		}
	}
	slices.Reverse(kept)
	return kept
}

func refuseUnsupported(nodes []node) {
	unsupported := map[string]bool{}
	for _, n := range nodes {
		if operators[n.operator] == nil {
			unsupported[n.operator] = true
		}
	}
	if len(unsupported) > 0 {
		refuse("it uses operators that are not supported: %s. The supported ones are %s", sortedNames(unsupported), sortedNames(operators))
	}
}

func sortedNames[T any](set map[string]T) string {
	return strings.Join(slices.Sorted(maps.Keys(set)), ", ")
}

package onnx

import (
	"cmp"
	"encoding/binary"
	"math"

	"google.golang.org/protobuf/encoding/protowire"
)

// The field numbers of onnx.proto.
const (
	modelGraph, modelOpset, modelMetadata               = 7, 8, 14
	opsetDomain, opsetVersion                           = 1, 2
	entryKey, entryValue                                = 1, 2
	graphNode, graphWeights, graphInput, graphOutput    = 1, 5, 11, 12
	valueName, valueType                                = 1, 2
	typeTensor, typeShape, shapeDimension, dimensionLen = 1, 2, 1, 1

	nodeInput, nodeOutput, nodeOperator, nodeAttribute, nodeDomain = 1, 2, 4, 5, 7

	attributeName, attributeFloat, attributeInt, attributeText = 1, 2, 3, 4
	attributeTensor, attributeFloats, attributeInts            = 5, 7, 8

	tensorShape, tensorType, tensorFloats, tensorInt32s, tensorInt64s = 1, 2, 4, 5, 7
	tensorName, tensorRaw, tensorDoubles, tensorExternal              = 8, 9, 10, 13
)

// The element types that can be read.
const (
	typeFloat  = 1
	typeInt32  = 6
	typeInt64  = 7
	typeBool   = 9
	typeDouble = 11
)

// oldestOpset is the first with today's broadcasting.
const oldestOpset = 7

type model struct {
	opset         int
	metadata      map[string]string
	nodes         []node
	weights       map[string]message
	input, output string
	inputShape    []int
}

type node struct {
	operator   string
	inputs     []string
	output     string
	attributes map[string]message
}

// message holds each value of each field as its bytes. A packed list and its items one
// by one thus read alike.
type message map[protowire.Number][][]byte

func parseMessage(data []byte) message {
	m := message{}
	for len(data) > 0 {
		number, kind, size := protowire.ConsumeField(data)
		if size < 0 {
			panic(refusal{errNotONNX})
		}
		value := data[protowire.SizeTag(number):size]
		if kind == protowire.BytesType {
			value, _ = protowire.ConsumeBytes(value)
		}
		m[number] = append(m[number], value)
		data = data[size:]
	}
	return m
}

func (m message) bytes(field protowire.Number) []byte {
	if values := m[field]; len(values) > 0 {
		return values[len(values)-1]
	}
	return nil
}

func (m message) text(field protowire.Number) string   { return string(m.bytes(field)) }
func (m message) child(field protowire.Number) message { return parseMessage(m.bytes(field)) }

func (m message) children(field protowire.Number) (all []message) {
	for _, value := range m[field] {
		all = append(all, parseMessage(value))
	}
	return all
}

func (m message) integers(field protowire.Number) (all []int) {
	for _, value := range m[field] {
		for len(value) > 0 {
			x, size := protowire.ConsumeVarint(value)
			if size < 0 {
				panic(refusal{errNotONNX})
			}
			all = append(all, int(x))
			value = value[size:]
		}
	}
	return all
}

func (m message) integer(field protowire.Number) int { return cmp.Or(m.integers(field)...) }

// numbers reads little-endian values of an element type.
func (m message) numbers(field protowire.Number, elementType int) (all []float64) {
	width := map[int]int{typeFloat: 4, typeInt32: 4, typeInt64: 8, typeBool: 1, typeDouble: 8}[elementType]
	for _, value := range m[field] {
		for ; len(value) >= width; value = value[width:] {
			all = append(all, number(value, elementType))
		}
	}
	return all
}

func number(data []byte, elementType int) float64 {
	switch elementType {
	case typeFloat:
		return float64(math.Float32frombits(binary.LittleEndian.Uint32(data)))
	case typeDouble:
		return math.Float64frombits(binary.LittleEndian.Uint64(data))
	case typeInt32:
		return float64(int32(binary.LittleEndian.Uint32(data)))
	case typeInt64:
		return float64(int64(binary.LittleEndian.Uint64(data)))
	}
	return float64(data[0])
}

func decodeModel(content []byte) model {
	file := parseMessage(content)
	graph := file.child(modelGraph)
	outputs := graph.children(graphOutput)
	if len(outputs) == 0 || len(file[modelOpset]) == 0 {
		panic(refusal{errNotONNX})
	}
	m := model{metadata: map[string]string{}, weights: map[string]message{}, output: outputs[0].text(valueName)}
	for _, opset := range file.children(modelOpset) {
		if isStandard(opset.text(opsetDomain)) {
			m.opset = opset.integer(opsetVersion)
		}
	}
	if m.opset != 0 && m.opset < oldestOpset {
		refuse("it has opset %d; export it with %d or later", m.opset, oldestOpset)
	}
	for _, entry := range file.children(modelMetadata) {
		m.metadata[entry.text(entryKey)] = entry.text(entryValue)
	}
	for _, weights := range graph.children(graphWeights) {
		m.weights[weights.text(tensorName)] = weights
	}
	for _, n := range graph.children(graphNode) {
		m.nodes = append(m.nodes, decodeNode(n))
	}
	m.decodeInput(graph)
	return m
}

func isStandard(domain string) bool { return domain == "" || domain == "ai.onnx" }

func (m *model) decodeInput(graph message) {
	var inputs []message
	for _, input := range graph.children(graphInput) {
		// Some exporters list the weights as inputs too.
		if m.weights[input.text(valueName)] == nil {
			inputs = append(inputs, input)
		}
	}
	if len(inputs) != 1 {
		refuse("it has %d inputs, and needs one: the observation", len(inputs))
	}
	m.input = inputs[0].text(valueName)
	dimensions := inputs[0].child(valueType).child(typeTensor).child(typeShape).children(shapeDimension)
	for i, dimension := range dimensions {
		size := dimension.integer(dimensionLen)
		isBatch := i == 0 && len(dimensions) > 1
		switch {
		case size > 0:
		case isBatch:
			size = 1
		default:
			refuse("dimension %d of its input has no fixed size", i)
		}
		m.inputShape = append(m.inputShape, size)
	}
}

func decodeNode(m message) node {
	n := node{operator: m.text(nodeOperator), attributes: map[string]message{}}
	if domain := m.text(nodeDomain); !isStandard(domain) {
		n.operator = domain + "." + n.operator
	}
	for _, name := range m[nodeInput] {
		n.inputs = append(n.inputs, string(name))
	}
	// Further outputs are what training needs, such as Dropout's mask.
	if outputs := m[nodeOutput]; len(outputs) > 0 {
		n.output = string(outputs[0])
	}
	for _, attribute := range m.children(nodeAttribute) {
		n.attributes[attribute.text(attributeName)] = attribute
	}
	return n
}

func (b *builder) decodeTensor(m message) *tensor {
	name, elementType := m.text(tensorName), m.integer(tensorType)
	if len(m[tensorExternal]) > 0 {
		// A change to that file would not make stored runs stale.
		refuse("its weights are in another file; export it as one, with external_data=False in torch.onnx.export")
	}
	var values []float64
	switch elementType {
	case typeFloat:
		values = m.numbers(tensorFloats, typeFloat)
	case typeDouble:
		values = m.numbers(tensorDoubles, typeDouble)
	case typeInt32, typeBool:
		values = floats(m.integers(tensorInt32s))
	case typeInt64:
		values = floats(m.integers(tensorInt64s))
	default:
		refuse("tensor %q has element type %d; only float32, float64, int32 and int64 are supported", name, elementType)
	}
	values = append(values, m.numbers(tensorRaw, elementType)...)
	t := b.constant(values, m.integers(tensorShape)...)
	t.whole = elementType != typeFloat && elementType != typeDouble
	return t
}

func floats(integers []int) []float64 {
	all := make([]float64, len(integers))
	for i, x := range integers {
		all[i] = float64(x)
	}
	return all
}

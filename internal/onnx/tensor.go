package onnx

import (
	"iter"
	"math"
	"slices"
)

// maxNumbers bounds the memory that a damaged file can ask for.
const maxNumbers = 1 << 26

// tensor keeps every element type as float64, in row-major order.
type tensor struct {
	shape []int
	data  []float64
	fixed bool // it does not depend on the input
	whole bool // its type is an integer
}

// at returns the element at an index, broadcasting as NumPy does.
func (t *tensor) at(index []int) *float64 {
	index = index[len(index)-len(t.shape):]
	offset := 0
	for axis, size := range t.shape {
		offset = offset*size + index[axis]%size
	}
	return &t.data[offset]
}

// indices yields each element's offset and index. The index is a scratch copy.
func (t *tensor) indices() iter.Seq2[int, []int] {
	return func(yield func(int, []int) bool) {
		index := make([]int, len(t.shape))
		for offset := range t.data {
			rest := offset
			for axis, size := range slices.Backward(t.shape) {
				index[axis] = rest % size
				rest /= size
			}
			if !yield(offset, index) {
				return
			}
		}
	}
}

// axis resolves an axis that may count from the end.
func axis(given, rank int) int {
	if given < -rank || given >= rank {
		refuse("it names axis %d of %d", given, rank)
	}
	return (given + rank) % rank
}

// builder collects the steps of a network.
type builder struct {
	opset   int
	steps   []func()
	numbers int
}

func count(shape []int) int {
	product := 1.0
	for _, size := range shape {
		product *= float64(size)
		if size < 0 || product > maxNumbers {
			refuse("it has a tensor of shape %v", shape)
		}
	}
	return int(product)
}

func (b *builder) tensor(shape ...int) *tensor {
	b.numbers += count(shape)
	if b.numbers > maxNumbers {
		refuse("it holds more than %d numbers", maxNumbers)
	}
	return &tensor{shape: slices.Clone(shape), data: make([]float64, count(shape))}
}

func (b *builder) constant(values []float64, shape ...int) *tensor {
	if len(values) != count(shape) {
		refuse("a tensor of shape %v has %d values", shape, len(values))
	}
	t := b.tensor(shape...)
	t.fixed = true
	copy(t.data, values)
	return t
}

func (b *builder) scalar(value float64) *tensor { return b.constant([]float64{value}) }

// emit adds the step that computes out, or runs it now if no source depends on the input.
func (b *builder) emit(out *tensor, step func(), sources ...*tensor) *tensor {
	out.fixed = !slices.ContainsFunc(sources, func(t *tensor) bool { return !t.fixed })
	out.whole = !slices.ContainsFunc(sources, func(t *tensor) bool { return !t.whole })
	if out.fixed {
		step()
	} else {
		b.steps = append(b.steps, step)
	}
	return out
}

// call is one node of the graph, with its arguments. One that was left out is nil.
type call struct {
	*builder
	node
	arguments []*tensor
}

func (c *call) optional(i int) *tensor {
	if i < len(c.arguments) {
		return c.arguments[i]
	}
	return nil
}

func (c *call) argument(i int) *tensor {
	if c.optional(i) == nil {
		refuse("operator %s lacks input %d", c.operator, i)
	}
	return c.arguments[i]
}

func (c *call) float(name string, fallback float64) float64 {
	if c.attributes[name] == nil {
		return fallback
	}
	// A writer may leave a zero out.
	return append(c.attributes[name].numbers(attributeFloat, typeFloat), 0)[0]
}

func (c *call) integer(name string, fallback int) int {
	if c.attributes[name] == nil {
		return fallback
	}
	return c.attributes[name].integer(attributeInt)
}

// list reads integers that are an attribute in early opsets, and input i in later ones.
func (c *call) list(name string, i int) []int {
	given := c.optional(i)
	if given == nil {
		return c.attributes[name].integers(attributeInts)
	}
	if !given.fixed {
		refuse("operator %s is supported only where its %s do not depend on the observation", c.operator, name)
	}
	list := make([]int, len(given.data))
	for j, x := range given.data {
		// Slice writes "to the end" as the largest int64.
		list[j] = int(min(max(x, math.MinInt32), math.MaxInt32))
	}
	return list
}

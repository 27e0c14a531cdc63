package onnx

import (
	"math"
	"slices"
)

func sum(values []float64) (total float64) {
	for _, x := range values {
		total += x
	}
	return total
}

func mean(values []float64) float64    { return sum(values) / float64(len(values)) }
func largest(values []float64) float64 { return slices.Max(values) }

func logSumExp(values []float64) float64 {
	top, total := largest(values), 0.0
	for _, x := range values {
		total += math.Exp(x - top)
	}
	return top + math.Log(total)
}

// reduce applies f along the axes, which are left with size 1.
func (b *builder) reduce(x *tensor, axes []int, f func([]float64) float64) *tensor {
	shape := slices.Clone(x.shape)
	for _, a := range axes {
		shape[axis(a, len(shape))] = 1
	}
	out := b.tensor(shape...)
	members := map[*float64][]int{}
	for i, index := range x.indices() {
		members[out.at(index)] = append(members[out.at(index)], i)
	}
	groups := make([][]int, len(out.data))
	for i := range groups {
		groups[i] = members[&out.data[i]]
	}
	values := make([]float64, len(x.data)/max(len(out.data), 1))
	return b.emit(out, func() {
		for i, group := range groups {
			for j, member := range group {
				values[j] = x.data[member]
			}
			out.data[i] = f(values)
		}
	}, x)
}

// axesFrom lists an axis and those after it.
func axesFrom(first, rank int) (axes []int) {
	for a := axis(first, rank); a < rank; a++ {
		axes = append(axes, a)
	}
	return axes
}

func (c *call) keepingDimensions(reduced *tensor, axes []int) *tensor {
	if c.integer("keepdims", 1) != 0 {
		return reduced
	}
	return without(reduced, axes)
}

func reduction(f func([]float64) float64) operator {
	return func(c *call) *tensor {
		x, axes := c.argument(0), c.list("axes", 1)
		if len(axes) == 0 && c.integer("noop_with_empty_axes", 0) == 0 {
			axes = axesFrom(0, len(x.shape))
		}
		return c.keepingDimensions(c.reduce(x, axes, f), axes)
	}
}

func argMax(c *call) *tensor {
	axes, last := []int{c.integer("axis", 0)}, c.integer("select_last_index", 0) != 0
	out := c.reduce(c.argument(0), axes, func(values []float64) float64 {
		best := 0
		for i, x := range values {
			switch {
			case math.IsNaN(x):
				// An index would hide that the network has broken down.
				return x
			case x > values[best], last && x == values[best]:
				best = i
			}
		}
		return float64(best)
	})
	out.whole = true
	return c.keepingDimensions(out, axes)
}

func logSoftmax(c *call) *tensor {
	x := c.argument(0)
	axes := []int{c.integer("axis", -1)}
	if c.opset < 13 {
		axes = axesFrom(c.integer("axis", 1), len(x.shape))
	}
	return c.pair(x, c.reduce(x, axes, logSumExp), subtract)
}

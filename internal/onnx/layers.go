package onnx

import (
	"math"
	"slices"
)

// product multiplies each row of x by a matrix.
func (b *builder) product(x, matrix *tensor) *tensor {
	last := len(x.shape) - 1
	if last < 0 || len(matrix.shape) != 2 || x.shape[last] != matrix.shape[0] {
		refuse("it multiplies shapes %v and %v, where rows times a matrix are supported", x.shape, matrix.shape)
	}
	inner, width := matrix.shape[0], matrix.shape[1]
	columns := b.permuted(matrix, []int{1, 0})
	out := b.tensor(append(slices.Clone(x.shape[:last]), width)...)
	return b.emit(out, func() {
		for i := range out.data {
			row, column := i/width, i%width
			out.data[i] = dot(x.data[row*inner:][:inner], columns.data[column*inner:][:inner])
		}
	}, x, columns)
}

func dot(x, y []float64) (total float64) {
	y = y[:len(x)]
	for i, value := range x {
		// The conversion forbids a fused multiply-add, which only some processors have.
		total += float64(value * y[i])
	}
	return total
}

func gemm(c *call) *tensor {
	matrix := func(i int, flag string) *tensor {
		if c.integer(flag, 0) != 0 {
			return c.permuted(c.argument(i), []int{1, 0})
		}
		return c.argument(i)
	}
	scaled := func(t *tensor, factor string) *tensor {
		if by := c.float(factor, 1); by != 1 {
			return c.pair(t, c.scalar(by), multiply)
		}
		return t
	}
	out := scaled(c.product(matrix(0, "transA"), matrix(1, "transB")), "alpha")
	if bias := c.optional(2); bias != nil {
		return c.pair(out, scaled(bias, "beta"), add)
	}
	return out
}

// normalized divides centred values by their deviation, then scales and shifts them.
func (c *call) normalized(centred, variance, scale, bias *tensor) *tensor {
	epsilon := c.float("epsilon", 1e-5)
	deviation := c.each(variance, func(v float64) float64 { return math.Sqrt(v + epsilon) })
	out := c.pair(c.pair(centred, deviation, divide), scale, multiply)
	if bias != nil {
		return c.pair(out, bias, add)
	}
	return out
}

func batchNormalization(c *call) *tensor {
	x := c.argument(0)
	if len(x.shape) != 2 || c.integer("training_mode", 0) != 0 {
		refuse("operator BatchNormalization is supported only after a dense layer, and in evaluation mode")
	}
	return c.normalized(c.pair(x, c.argument(3), subtract), c.argument(4), c.argument(1), c.argument(2))
}

func layerNormalization(c *call) *tensor {
	x := c.argument(0)
	axes := axesFrom(c.integer("axis", -1), len(x.shape))
	centred := c.pair(x, c.reduce(x, axes, mean), subtract)
	variance := c.reduce(c.pair(centred, centred, multiply), axes, mean)
	return c.normalized(centred, variance, c.argument(1), c.optional(2))
}

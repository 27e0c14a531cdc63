package onnx

import (
	"math"
	"slices"
)

// SELU's constants, from Klambauer and others, 2017.
const (
	seluAlpha = 1.6732632423543772
	seluGamma = 1.0507009873554805
)

func add(x, y float64) float64      { return x + y }
func subtract(x, y float64) float64 { return x - y }
func multiply(x, y float64) float64 { return x * y }
func divide(x, y float64) float64   { return x / y }

func sigmoid(x float64) float64  { return 1 / (1 + math.Exp(-x)) }
func softplus(x float64) float64 { return max(x, 0) + math.Log1p(math.Exp(-math.Abs(x))) }

func leak(x, slope float64) float64 {
	if x < 0 {
		return x * slope
	}
	return x
}

func (b *builder) each(x *tensor, f func(float64) float64) *tensor {
	out := b.tensor(x.shape...)
	return b.emit(out, func() {
		for i, value := range x.data {
			out.data[i] = f(value)
		}
	}, x)
}

// pair applies f to two tensors, broadcasting as NumPy does.
func (b *builder) pair(x, y *tensor, f func(x, y float64) float64) *tensor {
	out := b.tensor(broadcast(x.shape, y.shape)...)
	operands := make([][2]*float64, len(out.data))
	for i, index := range out.indices() {
		operands[i] = [2]*float64{x.at(index), y.at(index)}
	}
	return b.emit(out, func() {
		for i, two := range operands {
			out.data[i] = f(*two[0], *two[1])
		}
	}, x, y)
}

func broadcast(long, short []int) []int {
	if len(long) < len(short) {
		long, short = short, long
	}
	shape := slices.Clone(long)
	tail := shape[len(long)-len(short):]
	for i, size := range short {
		switch {
		case tail[i] == 1:
			tail[i] = size
		case size != 1 && size != tail[i]:
			refuse("it combines tensors of shapes %v and %v", long, short)
		}
	}
	return shape
}

func unary(f func(float64) float64) operator {
	return func(c *call) *tensor { return c.each(c.argument(0), f) }
}

// pairwise folds all arguments, of which Min and Max take any number.
func pairwise(f func(x, y float64) float64) operator {
	return func(c *call) *tensor {
		out := c.argument(0)
		for i := 1; i < len(c.arguments); i++ {
			out = c.pair(out, c.argument(i), f)
		}
		return out
	}
}

func division(c *call) *tensor {
	out := c.pair(c.argument(0), c.argument(1), divide)
	if out.whole {
		return c.each(out, math.Trunc)
	}
	return out
}

func leakyRelu(c *call) *tensor {
	slope := c.float("alpha", 0.01)
	return c.each(c.argument(0), func(x float64) float64 { return leak(x, slope) })
}

func elu(c *call, alpha, gamma float64) *tensor {
	return c.each(c.argument(0), func(x float64) float64 {
		if x < 0 {
			return gamma * alpha * math.Expm1(x)
		}
		return gamma * x
	})
}

func gelu(c *call) *tensor {
	if c.attributes["approximate"].text(attributeText) == "tanh" {
		return c.each(c.argument(0), func(x float64) float64 {
			return x / 2 * (1 + math.Tanh(math.Sqrt(2/math.Pi)*(x+0.044715*x*x*x)))
		})
	}
	return c.each(c.argument(0), func(x float64) float64 { return x / 2 * (1 + math.Erf(x/math.Sqrt2)) })
}

func clip(c *call) *tensor {
	low, high := c.optional(1), c.optional(2)
	if low == nil {
		low = c.scalar(c.float("min", math.Inf(-1)))
	}
	if high == nil {
		high = c.scalar(c.float("max", math.Inf(1)))
	}
	out := c.pair(c.pair(c.argument(0), low, math.Max), high, math.Min)
	out.whole = c.argument(0).whole
	return out
}

func cast(c *call) *tensor {
	var out *tensor
	switch to := c.integer("to", 0); to {
	case typeFloat:
		out = c.each(c.argument(0), func(x float64) float64 { return float64(float32(x)) })
		out.whole = false
	case typeDouble:
		out = c.each(c.argument(0), func(x float64) float64 { return x })
		out.whole = false
	case typeInt32, typeInt64:
		out = c.each(c.argument(0), math.Trunc)
		out.whole = true
	default:
		refuse("operator Cast to element type %d is not supported", to)
	}
	return out
}

package onnx

import "math"

// An operator adds a node's steps to the network, and returns its output.
type operator func(*call) *tensor

var operators = map[string]operator{
	"Gemm":               gemm,
	"MatMul":             func(c *call) *tensor { return c.product(c.argument(0), c.argument(1)) },
	"BatchNormalization": batchNormalization,
	"LayerNormalization": layerNormalization,

	"Relu":       unary(func(x float64) float64 { return max(x, 0) }),
	"Tanh":       unary(math.Tanh),
	"Sigmoid":    unary(sigmoid),
	"Softplus":   unary(softplus),
	"Softsign":   unary(func(x float64) float64 { return x / (1 + math.Abs(x)) }),
	"Mish":       unary(func(x float64) float64 { return x * math.Tanh(softplus(x)) }),
	"LeakyRelu":  leakyRelu,
	"PRelu":      pairwise(leak),
	"Elu":        func(c *call) *tensor { return elu(c, c.float("alpha", 1), 1) },
	"Selu":       func(c *call) *tensor { return elu(c, c.float("alpha", seluAlpha), c.float("gamma", seluGamma)) },
	"Gelu":       gelu,
	"Softmax":    func(c *call) *tensor { return c.each(logSoftmax(c), math.Exp) },
	"LogSoftmax": logSoftmax,

	"Add":  pairwise(add),
	"Sub":  pairwise(subtract),
	"Mul":  pairwise(multiply),
	"Div":  division,
	"Pow":  pairwise(math.Pow),
	"Min":  pairwise(math.Min),
	"Max":  pairwise(math.Max),
	"Neg":  unary(func(x float64) float64 { return -x }),
	"Abs":  unary(math.Abs),
	"Exp":  unary(math.Exp),
	"Log":  unary(math.Log),
	"Sqrt": unary(math.Sqrt),
	"Erf":  unary(math.Erf),
	"Clip": clip,
	"Cast": cast,

	"ArgMax":          argMax,
	"ReduceSum":       reduction(sum),
	"ReduceMean":      reduction(mean),
	"ReduceMax":       reduction(largest),
	"ReduceLogSumExp": reduction(logSumExp),

	"Constant":        constant,
	"ConstantOfShape": constantOfShape,
	"Expand":          expand,
	"Identity":        identity,
	"Dropout":         identity,
	"Shape":           shapeOf,
	"Flatten":         flatten,
	"Reshape":         reshape,
	"Squeeze":         squeeze,
	"Unsqueeze":       unsqueeze,
	"Transpose":       transpose,
	"Concat":          concat,
	"Gather":          gather,
	"Slice":           slice,
}

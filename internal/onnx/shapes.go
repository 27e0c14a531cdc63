package onnx

import "slices"

func identity(c *call) *tensor { return c.argument(0) }

func constant(c *call) *tensor {
	given := c.attributes
	switch {
	case given["value"] != nil:
		return c.decodeTensor(given["value"].child(attributeTensor))
	case given["value_float"] != nil:
		return c.scalar(c.float("value_float", 0))
	case given["value_floats"] != nil:
		values := given["value_floats"].numbers(attributeFloats, typeFloat)
		return c.constant(values, len(values))
	case given["value_int"] != nil:
		return reshaped(c.integers([]int{c.integer("value_int", 0)}), nil)
	case given["value_ints"] == nil:
		refuse("operator Constant is supported only with dense numbers")
	}
	return c.integers(given["value_ints"].integers(attributeInts))
}

func (b *builder) integers(values []int) *tensor {
	t := b.constant(floats(values), len(values))
	t.whole = true
	return t
}

// bound resolves the start or the end of a range, which may count from the end.
func bound(given, size int) int {
	if given < 0 {
		given += size
	}
	return min(max(given, 0), size)
}

func shapeOf(c *call) *tensor {
	shape := c.argument(0).shape
	rank := len(shape)
	return c.integers(shape[bound(c.integer("start", 0), rank):bound(c.integer("end", rank), rank)])
}

// reshaped shares the tensor's elements.
func reshaped(x *tensor, shape []int) *tensor {
	if count(shape) != len(x.data) {
		refuse("it reshapes %v to %v", x.shape, shape)
	}
	out := *x
	out.shape = shape
	return &out
}

func flatten(c *call) *tensor {
	x := c.argument(0)
	at := bound(c.integer("axis", 1), len(x.shape))
	return reshaped(x, []int{count(x.shape[:at]), count(x.shape[at:])})
}

func reshape(c *call) *tensor {
	x, shape := c.argument(0), c.list("sizes", 1)
	for i, size := range shape {
		if size == 0 && c.integer("allowzero", 0) == 0 {
			shape[i] = x.shape[i]
		}
	}
	if free := slices.Index(shape, -1); free >= 0 {
		shape[free] = 1
		shape[free] = len(x.data) / count(shape)
	}
	return reshaped(x, shape)
}

// without removes axes of size 1.
func without(x *tensor, axes []int) *tensor {
	var shape []int
	for i, size := range x.shape {
		if !slices.ContainsFunc(axes, func(a int) bool { return axis(a, len(x.shape)) == i }) {
			shape = append(shape, size)
		}
	}
	return reshaped(x, shape)
}

func squeeze(c *call) *tensor {
	x := c.argument(0)
	if axes := c.list("axes", 1); len(axes) > 0 {
		return without(x, axes)
	}
	return reshaped(x, slices.DeleteFunc(slices.Clone(x.shape), func(size int) bool { return size == 1 }))
}

func unsqueeze(c *call) *tensor {
	x, axes := c.argument(0), c.list("axes", 1)
	for i, a := range axes {
		axes[i] = axis(a, len(x.shape)+len(axes))
	}
	slices.Sort(axes)
	shape := slices.Clone(x.shape)
	for _, a := range axes {
		shape = slices.Insert(shape, a, 1)
	}
	return reshaped(x, shape)
}

// arranged copies to each index the element of the sources that from names.
func (b *builder) arranged(shape []int, from func(index []int) *float64, sources ...*tensor) *tensor {
	out := b.tensor(shape...)
	elements := make([]*float64, len(out.data))
	for i, index := range out.indices() {
		elements[i] = from(index)
	}
	return b.emit(out, func() {
		for i, element := range elements {
			out.data[i] = *element
		}
	}, sources...)
}

func (b *builder) expanded(x *tensor, shape []int) *tensor {
	return b.arranged(broadcast(x.shape, shape), x.at, x)
}

func expand(c *call) *tensor { return c.expanded(c.argument(0), c.list("sizes", 1)) }

func constantOfShape(c *call) *tensor {
	value := c.scalar(0)
	if c.attributes["value"] != nil {
		value = reshaped(constant(c), nil)
	}
	return c.expanded(value, c.list("sizes", 0))
}

func (b *builder) permuted(x *tensor, order []int) *tensor {
	if len(order) != len(x.shape) {
		refuse("it transposes shape %v in the order %v", x.shape, order)
	}
	shape, source := make([]int, len(order)), make([]int, len(order))
	for i, a := range order {
		shape[i] = x.shape[a]
	}
	return b.arranged(shape, func(index []int) *float64 {
		for i, a := range order {
			source[a] = index[i]
		}
		return x.at(source)
	}, x)
}

func transpose(c *call) *tensor {
	x, order := c.argument(0), c.list("perm", 1)
	if len(order) == 0 {
		order = axesFrom(0, len(x.shape))
		slices.Reverse(order)
	}
	return c.permuted(x, order)
}

func concat(c *call) *tensor {
	shape := slices.Clone(c.argument(0).shape)
	along := axis(c.integer("axis", 0), len(shape))
	for _, part := range c.arguments[1:] {
		shape[along] += part.shape[along]
	}
	return c.arranged(shape, func(index []int) *float64 {
		parts := c.arguments
		for index[along] >= parts[0].shape[along] {
			index[along] -= parts[0].shape[along]
			parts = parts[1:]
		}
		return parts[0].at(index)
	}, c.arguments...)
}

// picked keeps the given positions along one axis.
func (b *builder) picked(x *tensor, along int, positions []int) *tensor {
	shape := slices.Clone(x.shape)
	shape[along] = len(positions)
	return b.arranged(shape, func(index []int) *float64 {
		index[along] = positions[index[along]]
		return x.at(index)
	}, x)
}

func gather(c *call) *tensor {
	x, positions := c.argument(0), c.list("indices", 1)
	along := axis(c.integer("axis", 0), len(x.shape))
	size := x.shape[along]
	for i, position := range positions {
		if position < -size || position >= size {
			refuse("operator Gather takes element %d of %d", position, size)
		}
		positions[i] = bound(position, size)
	}
	return reshaped(c.picked(x, along, positions), slices.Concat(x.shape[:along], c.argument(1).shape, x.shape[along+1:]))
}

func slice(c *call) *tensor {
	x := c.argument(0)
	ends, axes, steps := c.list("ends", 2), c.list("axes", 3), c.list("steps", 4)
	for i, start := range c.list("starts", 1) {
		along, step := i, 1
		if len(axes) > 0 {
			along = axis(axes[i], len(x.shape))
		}
		if len(steps) > 0 {
			step = steps[i]
		}
		if step < 1 {
			refuse("operator Slice is supported only with positive steps")
		}
		var positions []int
		for at := bound(start, x.shape[along]); at < bound(ends[i], x.shape[along]); at += step {
			positions = append(positions, at)
		}
		x = c.picked(x, along, positions)
	}
	return x
}

package topology

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// The limits of formats whose elements nest and are not bound to lines.
const (
	maxDepth      = 100
	maxToken      = 1 << 20
	maxAttributes = 1000
)

var errTooDeep = fmt.Errorf("elements are nested deeper than the limit of %d", maxDepth)

type attribute struct{ key, value string }

// element is a node or an edge, in a format that describes them by keys.
type element struct {
	line       int
	attributes []attribute
}

func (e *element) add(key, value string) error {
	if len(e.attributes) == maxAttributes {
		return fmt.Errorf("an element has more than the limit of %d attributes", maxAttributes)
	}
	// Longer values are descriptions or pictures, and nothing that is read.
	e.attributes = append(e.attributes, attribute{key[:min(len(key), maxName)], strings.Clone(strings.TrimSpace(value[:min(len(value), 2*maxName)]))})
	return nil
}

// get returns the value of the first of these keys that the element has.
func (e *element) get(keys ...string) string {
	for _, key := range keys {
		if i := slices.IndexFunc(e.attributes, func(a attribute) bool { return strings.EqualFold(a.key, key) }); i >= 0 {
			return e.attributes[i].value
		}
	}
	return ""
}

// graphAttribute takes the units that FNSS states once for a whole graph.
func (b *builder) graphAttribute(key, value string) {
	switch strings.ToLower(key) {
	case "capacity_unit":
		b.rateUnit = strings.TrimSpace(value)
	case "delay_unit":
		b.delayUnit = strings.TrimSpace(value)
	}
}

func (b *builder) nodeElement(id string, e *element) error {
	b.line = e.line
	if id == "" {
		return errors.New("the node has no id")
	}
	n := node{id: id, label: cmp.Or(e.get("label"), e.get("name"))}
	b.place(&n, e.get("longitude", "lon", "lng", "long"), e.get("latitude", "lat"))
	if n.geographic = n.placed; !n.placed {
		b.place(&n, e.get("x"), e.get("y"))
	}
	return b.declare(n)
}

func (b *builder) edgeElement(from, to string, e *element) error {
	b.line = e.line
	if from == "" || to == "" {
		return errors.New("the edge needs a source and a target")
	}
	l := unset
	// Backwards, so that the first of two attributes with one meaning holds.
	for _, a := range slices.Backward(e.attributes) {
		if err := b.setTitled(&l, a.key, a.value); err != nil {
			return err
		}
	}
	return b.link(from, to, l)
}

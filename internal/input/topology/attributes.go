package topology

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"decider/internal/input/textfile"
	"decider/internal/model"
)

// The limits of formats whose elements nest and are not bound to lines.
const (
	maxDepth      = 100
	maxToken      = 1 << 20
	maxAttributes = 1000
)

var errTooDeep = fmt.Errorf("elements are nested deeper than the limit of %d", maxDepth)

// irrelevantKeys name, describe or draw a thing. Most of a graph's are the Topology Zoo's.
var irrelevantKeys = map[string][]string{
	"":     strings.Fields("id key name label unnamed0 description comment note x y graphics color fillcolor fontcolor fontname fontsize style penwidth"),
	"node": strings.Fields("z w h width height shape fill outline city country internal hyperedge geocodecountry geocodeid geocodeappend"),
	"link": strings.Fields("type directed arrowhead dir linklabel linknote linktype linkstatus"),
	"graph": strings.Fields(`type meta directed multigraph hierarchic rankdir layout distanceunit linkbundling dateobtained geolocation geoextent
		network provenance access source version datetype backbone commercial toolsetversion customer ix sourcegitversion datemodifier
		datemonth lastaccess layer classification creator developed transit networkdate dateyear lastprocessed testbed`),
}

// restatements are irrelevant beside the property that they give in other terms.
var restatements = []struct {
	key  string
	kind kind
}{{"length", delay}, {"dist", delay}, {"LinkSpeed", rate}, {"LinkSpeedUnits", rate}}

// attribute is a key or a column, with one element's value.
type attribute struct {
	key, value string
	number     int    // a column's, from 1
	means      string // a title that stands in for the key, if the format gives one
	guess      string // what the account says if it does stand in
	use, unit  string // what became of it
}

// element is a node or a link. Every format describes them by attributes.
type element struct {
	line       int
	attributes []attribute
}

// rowOf titles the cells of a line. A title that starts with - is of no concern.
func (b *builder) rowOf(titles string, cells []string) *element {
	e := &element{line: b.line}
	for i, cell := range cells {
		a := attribute{value: cell, number: i + 1}
		a.key, titles, _ = strings.Cut(titles, " ")
		if key, ok := strings.CutPrefix(a.key, "-"); ok {
			a.key, a.use = key, textfile.Irrelevant
		}
		a.means = a.key
		e.attributes = append(e.attributes, a)
	}
	return e
}

func (e *element) add(key, value string) error {
	if len(e.attributes) >= maxAttributes {
		return fmt.Errorf("an element has more than the limit of %d attributes", maxAttributes)
	}
	// Longer values are descriptions or pictures, and nothing that is read.
	value = strings.Clone(strings.TrimSpace(value[:min(len(value), 2*maxName)]))
	e.attributes = append(e.attributes, attribute{key: key[:min(len(key), maxName)], value: value})
	return nil
}

// between returns a copy of a link that has these ends.
func (e *element) between(from, to string) *element {
	return &element{e.line, append([]attribute{{key: "source", value: from}, {key: "target", value: to}}, e.attributes...)}
}

// find returns the first of these keys that the element has, or else a blank.
func (e *element) find(keys ...string) *attribute {
	for _, key := range keys {
		if i := slices.IndexFunc(e.attributes, func(a attribute) bool { return strings.EqualFold(a.key, key) }); i >= 0 {
			return &e.attributes[i]
		}
	}
	return &attribute{}
}

// take returns the value that find finds, and marks it as used.
func (e *element) take(use string, keys ...string) string {
	a := e.find(keys...)
	a.use = use
	return a.value
}

// enter accounts for all that an element has.
func (b *builder) enter(of string, attributes ...attribute) {
	for _, a := range attributes {
		if isAbsent(a.value) {
			continue
		}
		if a.use == "" && (b.meaning(a).off || isIrrelevant(of, a)) {
			a.use = textfile.Irrelevant
		}
		b.account.Enter(textfile.Column{Of: of, Number: a.number, Title: a.key, Use: cmp.Or(a.use, textfile.Ignored), Unit: a.unit, Sample: a.value})
	}
}

func isIrrelevant(of string, a attribute) bool {
	key := textfile.Plain(a.key)
	drawnValue := of == "link" && key == "label" && isValue(a.value)
	return !drawnValue && (slices.Contains(irrelevantKeys[""], key) || slices.Contains(irrelevantKeys[of], key))
}

// graphAttribute takes the units that FNSS states once for a whole graph.
func (b *builder) graphAttribute(key, value string) {
	a := attribute{key: key, value: strings.TrimSpace(value)}
	if k, ok := map[string]kind{"capacity_unit": rate, "delay_unit": delay, "buffer_unit": queue}[strings.ToLower(key)]; ok {
		b.stated[k], a.use = a.value, "unit of "+kindNames[k]
	}
	b.enter("graph", a)
}

// node declares the node that an element describes. If id is empty, the element has it.
func (b *builder) node(id string, e *element) error {
	b.line = e.line
	n := node{id: cmp.Or(id, e.take("id", "id")), stack: e.take("role", "stack")}
	if n.id == "" {
		return errors.New("the node has no id")
	}
	n.label = e.take("name", "label")
	if n.label == "" {
		n.label = e.take("name", "name")
	}
	b.place(&n, e.take("position", "longitude", "lon", "lng", "long"), e.take("position", "latitude", "lat"))
	n.geographic = n.placed
	if !n.placed {
		b.place(&n, e.take("position", "x"), e.take("position", "y"))
	}
	b.enter("node", e.attributes...)
	return b.declare(n)
}

// heading is all of an attribute that bears on its meaning.
type heading struct {
	key, means string
	number     int
	taken      bool
}

// meaning returns what the user, the format or else its key says that an attribute holds.
func (b *builder) meaning(a attribute) property {
	const remembered = 2000
	h := heading{a.key, a.means, a.number, a.use != ""}
	p, ok := b.meanings[h]
	if ok {
		return p
	}
	if a.use == "" {
		p = propertyOf(cmp.Or(a.means, a.key))
	}
	if k, isEnd := endKeys[strings.ToLower(cmp.Or(a.means, a.key))]; isEnd && (a.number == 0 || a.means != "") {
		p.kind = k
	}
	if want := b.chosen[p.kind]; want != "" {
		p = property{off: want == none}
	}
	for k, want := range b.chosen {
		if a.number > 0 && want == strconv.Itoa(a.number) || isChosenTitle(a.key, want) {
			p, b.found[k] = property{kind: kind(k), unit: unitIn(a.key, kind(k)), chosen: true}, true
		}
	}
	if len(b.meanings) < remembered {
		b.meanings[h] = p
	}
	return p
}

func isChosenTitle(title, want string) bool {
	return want != "" && want != none && !wholeNumber.MatchString(want) && textfile.Plain(title) == textfile.Plain(want)
}

// end returns the attribute that names one end of a link, or else a blank.
func (b *builder) end(e *element, k kind) *attribute {
	if i := slices.IndexFunc(e.attributes, func(a attribute) bool { return b.meaning(a).kind == k }); i >= 0 {
		return &e.attributes[i]
	}
	return &attribute{}
}

// edge adds the link that an element describes.
func (b *builder) edge(e *element) error {
	b.line = e.line
	l, given, err := b.linkOf(e)
	if err != nil {
		return err
	}
	if given[source] == "" || given[target] == "" {
		return errors.New("the link needs a source and a target")
	}
	return b.link(given[source], given[target], l)
}

// linkOf reads a link's values, and also returns them as written. Of two attributes with
// one meaning, the first holds.
func (b *builder) linkOf(e *element) (l model.Link, given [kinds]string, err error) {
	l = unset
	for i := range e.attributes {
		a := &e.attributes[i]
		p := b.meaning(*a)
		isEnd := p.kind >= source // which may well be called NA
		if p.kind == ignored || given[p.kind] != "" || !isEnd && isAbsent(a.value) {
			continue
		}
		a.use, given[p.kind] = kindNames[p.kind], a.value
		if isEnd {
			continue
		}
		if err := b.set(&l, p, a); err != nil {
			return l, given, fmt.Errorf("%s: %w", a.use, err)
		}
	}
	for _, r := range restatements {
		if given[r.kind] != "" {
			a := e.find(r.key)
			a.use = cmp.Or(a.use, textfile.Irrelevant)
		}
	}
	b.enter("link", e.attributes...)
	return l, given, nil
}

// assume reports a guess about a link's attribute, once.
func (b *builder) assume(a *attribute, what string) {
	if guess := (heading{key: a.key, number: a.number, means: what}); !b.guessed[guess] && len(b.guessed) < maxAttributes {
		b.guessed[guess] = true
		b.account.Assume("%v %s", textfile.Column{Of: "link", Number: a.number, Title: a.key}, what)
	}
}

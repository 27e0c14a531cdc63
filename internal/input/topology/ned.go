package topology

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// maxSteps bounds the tokens that loops and parameters make a file come to.
const maxSteps = 5 * MaxLinks

var nedNetwork = regexp.MustCompile(`(?m)^\s*network\s+[\pL\w]+\s*(//.*\s*)*(extends\s|like\s|\{)`)

func isNED(head []string) bool { return nedNetwork.MatchString(strings.Join(head, "\n")) }

// ned reads a network in OMNeT++'s language, in which ccnSim's topologies are written.
type ned struct {
	*builder
	values   map[string]nedText // parameters, as written
	uses     map[string]string  // of those that were evaluated
	counters map[string]float64 // the variables of the loops that are running
	channels map[string]*element
	steps    int
}

func readNED(b *builder) error {
	source, err := b.whole(maxWhole)
	if err != nil {
		return err
	}
	b.mark, b.bothWays = '.', true
	text, err := b.nedTokens(string(source))
	if err != nil {
		return err
	}
	n := ned{builder: b, values: map[string]nedText{}, uses: map[string]string{}, counters: map[string]float64{}, channels: map[string]*element{}}
	networks := 0
	for s := range text.statements() {
		b.line = s[0].line
		switch {
		case s.is(0, "channel"):
			err = n.channel(s)
		case s.is(0, "network") && networks > 0:
			err = errors.New("the file holds several networks; keep one")
		case s.is(0, "network"):
			networks++
			err = n.network(s)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (n *ned) network(definition nedText) (err error) {
	head, body := definition.block()
	section, inherits := "parameters", head.is(2, "extends")
	for s := range body.statements() {
		n.line = s[0].line
		switch {
		case s.isLabel():
			section = s[0].text
			if section == "connections" && inherits {
				err = n.inheritedNodes()
			}
		case section == "parameters":
			if name, value := s.assignment(); value != nil {
				if s.is(0, "double") { // so that it divides as one
					value = slices.Concat(nedText{{"(", n.line}}, value, nedText{{")", n.line}, {"*", n.line}, {"1.0", n.line}})
				}
				n.values[name] = value
			}
		case section == "types" && s.is(0, "channel"):
			err = n.channel(s)
		case section == "submodules":
			err = n.submodule(s)
		case section == "connections":
			err = n.connections(s)
		}
		if err != nil {
			return err
		}
	}
	for _, name := range slices.Sorted(maps.Keys(n.values)) {
		if value := n.values[name]; len(value) > 0 {
			n.enter("graph", attribute{key: name, value: strings.Trim(value[0].text, `"`), use: n.uses[name]})
		}
	}
	for _, role := range [][2]string{{"node_repos", "producers"}, {"node_clients", "consumers"}} {
		if value := n.values[role[0]]; len(value) == 1 && value[0].text != `""` {
			n.notef("%s is not used; for the same nodes, set topology.%s to [%s]", role[0], role[1], strings.Trim(value[0].text, `"`))
		}
	}
	return nil
}

// inheritedNodes declares the vector node[n] of ccnSim's base_network.
func (n *ned) inheritedNodes() error {
	if _, ok := n.values["n"]; !ok || len(n.nodes) > 0 {
		n.implicit = true
		return nil
	}
	return n.vector("node", nedText{{"n", n.line}})
}

// nodeName numbers ccnSim's nodes as its settings do.
func nodeName(vector string, index int) string {
	if vector == "node" {
		return strconv.Itoa(index)
	}
	return fmt.Sprintf("%s[%d]", vector, index)
}

func (n *ned) vector(name string, length nedText) error {
	size, err := n.integer(length)
	for i := 0; i < size && err == nil; i++ {
		err = n.declare(node{id: nodeName(name, i)})
	}
	n.counters["sizeof "+name] = float64(size)
	return err
}

// submodule reads: name: Type, or name[size]: Type.
func (n *ned) submodule(s nedText) error {
	if !s.is(1, "[") {
		return n.declare(node{id: s[0].text})
	}
	return n.vector(s[0].text, s[2:s.closing(1)])
}

// channel reads: channel Name [extends Base] { settings }.
func (n *ned) channel(s nedText) error {
	head, _ := s.block()
	if len(head) < 2 {
		return errors.New("the channel has no name")
	}
	use := s[len(head):]
	if head.is(2, "extends") {
		use = s[3:]
	}
	e, err := n.settings(use)
	n.channels[head[1].text] = e
	return err
}

// settings reads: [Type] [{ name = value; ... }].
func (n *ned) settings(s nedText) (*element, error) {
	head, body := s.block()
	e := &element{}
	if len(head) > 0 {
		name := head[len(head)-1].text
		if base, ok := n.channels[name]; ok {
			e.attributes = slices.Clone(base.attributes)
		} else if !slices.Contains([]string{"IdealChannel", "DelayChannel", "DatarateChannel"}, name) {
			n.count("channel", "of a type from another file, whose values are not known")
		}
	}
	for setting := range body.statements() {
		name, value := setting.assignment()
		key, ok := map[string]string{"delay": "delay", "datarate": "rate", "per": "loss", "weight": "weight"}[name]
		if !ok && len(value) > 0 {
			n.enter("link", attribute{key: name, value: value[0].text})
		}
		if !ok || value == nil {
			continue
		}
		q, err := n.evaluate(value)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		e.attributes = slices.DeleteFunc(e.attributes, func(a attribute) bool { return a.key == key })
		if key != "rate" || q.value != 0 { // which stands for no limit
			e.attributes = append(e.attributes, attribute{key: key, value: q.String()})
		}
	}
	return e, nil
}

// connections reads one connection, or a group of them under for and if.
func (n *ned) connections(s nedText) error {
	n.line = s[0].line
	if !s.is(0, "for") && !s.is(0, "if") {
		link, _, _ := s.cut("if")
		return n.loop(s[len(link):], func() error { return n.connection(link) })
	}
	clauses, body := s.block()
	return n.loop(clauses, func() error {
		n.steps += len(body)
		for inner := range body.statements() {
			if err := n.connections(inner); err != nil {
				return err
			}
		}
		return nil
	})
}

// loop runs the body under: for i = first..last, if condition, ...
func (n *ned) loop(clauses nedText, body func() error) error {
	n.steps++
	if n.steps > maxSteps || len(clauses) > maxAttributes {
		return errors.New("the loops take too long to work out")
	}
	if len(clauses) == 0 {
		return body()
	}
	clause, rest, _ := clauses.cut(",")
	if clause.is(0, "if") {
		holds, err := n.evaluate(clause[1:])
		if err != nil || holds.value == 0 {
			return err
		}
		return n.loop(rest, body)
	}
	bounds, end, ok := clause.cut("..")
	if !ok || !bounds.is(0, "for") || !bounds.is(2, "=") || len(n.counters) > maxAttributes {
		return errors.New("a loop is: for i = first..last")
	}
	first, badFirst := n.integer(bounds[3:])
	last, badLast := n.integer(end)
	err, outer := errors.Join(badFirst, badLast), maps.Clone(n.counters)
	for i := first; i <= last && err == nil; i++ {
		n.counters[bounds[1].text] = float64(i)
		err = n.loop(rest, body)
	}
	n.counters = outer
	return err
}

// connection reads: a.gate <--> [channel <-->] b.gate, or the same with one-way arrows.
func (n *ned) connection(s nedText) error {
	arrows := []string{"<-->", "-->", "<--"}
	left, right, ok := s.cut(arrows...)
	if !ok {
		return errors.New("a connection is: a.gate <--> b.gate")
	}
	e := &element{}
	if channel, end, ok := right.cut(arrows...); ok {
		var err error
		if e, err = n.settings(channel); err != nil {
			return err
		}
		right = end
	}
	from, badFrom := n.endpoint(left)
	to, badTo := n.endpoint(right)
	if err := errors.Join(badFrom, badTo); err != nil {
		return err
	}
	e.line = n.line
	return n.edge(e.between(from, to))
}

func (n *ned) endpoint(s nedText) (string, error) {
	switch {
	case s.is(1, "."):
		return s[0].text, nil
	case !s.is(1, "["):
		return "", errors.New("an end of a connection is: name.gate or name[index].gate")
	}
	index, err := n.integer(s[2:s.closing(1)])
	return nodeName(s[0].text, index), err
}

func (n *ned) integer(s nedText) (int, error) {
	q, err := n.evaluate(s)
	if err == nil && (q.unit != "" || !(math.Abs(q.value) <= MaxLinks)) {
		err = fmt.Errorf("%s is no size or index up to the limit of %d", q, MaxLinks)
	}
	return int(q.value), err
}

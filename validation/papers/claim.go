package papers

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// defaults is the setting that overrides nothing.
const defaults = "defaults"

// claim is a printed value, or an order or a trend with the tests that stand for it.
type claim struct {
	ID, Setting, Metric string
	// Subject is a strategy, a quotient "a/b" of two, or the order or trend in words.
	Subject string
	Value   float64
	// Derived marks a value that follows from printed ones.
	Derived bool
	// Untestable says why the claim cannot be tested.
	Untestable string
	Tests      []test

	// diagnosis is the paper's for this claim, if it has one.
	diagnosis string
	// measured is a value's term, or a quotient's two.
	measured []term
	// comparisons are what an order or a trend asserts, or a value's direction.
	comparisons []comparison
}

// test has one of three forms.
type test struct {
	// Metric defaults to the claim's.
	Metric string

	// Order, such as "a < b = c", holds At these settings and Across these sweeps.
	Order      string
	At, Across []string

	// For each strategy Of these, the metric Rises or Falls at every step of a sweep,
	Of           []string
	Rises, Falls string
	// or is Higher at these settings Than at those: if Much, by more than the tolerance.
	Higher, Than []string
	Much         bool
}

// term is one strategy's metric at one point.
type term struct {
	strategy, metric string
	at               point
}

// point is a named setting, or else a point of a sweep.
type point struct {
	name string
	set  overrides
}

func (p *paper) setting(name string) point { return point{name, p.Settings[name]} }

type relation int

const (
	above relation = iota
	farAbove
	equal
)

// comparison says that high stands in a relation to low. Those with the same label
// are counted together.
type comparison struct {
	label     string
	high, low term
	relation  relation
}

func (c *claim) isValue() bool { return len(c.Tests) == 0 }

func (c *claim) terms() []term {
	terms := slices.Clone(c.measured)
	for _, pair := range c.comparisons {
		terms = append(terms, pair.high, pair.low)
	}
	return terms
}

func (c *claim) compile(p *paper) error {
	if c.Untestable != "" {
		return nil
	}
	if c.isValue() {
		if _, ok := p.Settings[c.Setting]; !ok {
			return fmt.Errorf("unknown setting %q", c.Setting)
		}
		c.compileValue(p)
	}
	for _, t := range c.Tests {
		comparisons, err := t.compile(p, cmp.Or(t.Metric, c.Metric))
		if err != nil {
			return err
		}
		if len(comparisons) == 0 {
			return errors.New("a test compares nothing")
		}
		c.comparisons = append(c.comparisons, comparisons...)
	}
	for _, t := range c.terms() {
		if err := p.check(t); err != nil {
			return err
		}
	}
	return nil
}

func (p *paper) check(t term) error {
	if _, ok := measures[t.metric]; !ok || !slices.Contains(p.strategies, t.strategy) {
		return fmt.Errorf("the experiment has no %q of %q", t.metric, t.strategy)
	}
	return nil
}

// termsFor returns a strategy's term, or the two of a quotient "a/b".
func termsFor(subject, metric string, at point) (terms []term) {
	for strategy := range strings.SplitSeq(subject, "/") {
		terms = append(terms, term{strategy, metric, at})
	}
	return terms
}

func (c *claim) compileValue(p *paper) {
	c.measured = termsFor(c.Subject, c.Metric, p.setting(c.Setting))
	if len(c.measured) == 2 {
		c.expect(c.measured[1], c.Value > 1)
		return
	}
	for _, peer := range c.peers(p) {
		c.expect(term{peer.Subject, c.Metric, p.setting(peer.Setting)}, c.Value > peer.Value)
	}
}

// expect adds that the claim's value lies above, or else below, the other.
func (c *claim) expect(other term, isAbove bool) {
	pair := comparison{high: c.measured[0], low: other}
	if !isAbove {
		pair.high, pair.low = pair.low, pair.high
	}
	c.comparisons = append(c.comparisons, pair)
}

// peers are the printed values that give a value its direction: other strategies' at
// its setting or, if there are none, its own strategy's at other settings.
func (c *claim) peers(p *paper) []*claim {
	var sameSetting, sameSubject []*claim
	for _, other := range p.Claims {
		switch {
		case !other.isValue() || other.Untestable != "" || other.Metric != c.Metric || other.Value == c.Value:
		case other.Setting == c.Setting:
			sameSetting = append(sameSetting, other)
		case other.Subject == c.Subject:
			sameSubject = append(sameSubject, other)
		}
	}
	if len(sameSetting) > 0 {
		return sameSetting
	}
	return sameSubject
}

func (t test) compile(p *paper, metric string) ([]comparison, error) {
	prefix := ""
	if t.Metric != "" {
		prefix = t.Metric + " "
	}
	switch {
	case t.Order != "":
		return t.order(p, metric, prefix)
	case t.Rises != "" || t.Falls != "":
		return t.trend(p, metric, prefix)
	}
	return t.contrast(p, metric, prefix)
}

// order compares each strategy of the chain with the next.
func (t test) order(p *paper, metric, prefix string) ([]comparison, error) {
	points, err := p.points(t.At, t.Across)
	if err != nil {
		return nil, err
	}
	var all []comparison
	for words := strings.Fields(t.Order); len(words) >= 3; words = words[2:] {
		for _, at := range points {
			pair := comparison{label: prefix + strings.Join(words[:3], " "), high: term{words[0], metric, at}, low: term{words[2], metric, at}}
			switch words[1] {
			case ">":
			case "<":
				pair.high, pair.low = pair.low, pair.high
			case "=":
				pair.relation = equal
			default:
				return nil, fmt.Errorf("%q is no relation", words[1])
			}
			all = append(all, pair)
		}
	}
	return all, nil
}

func (t test) trend(p *paper, metric, prefix string) ([]comparison, error) {
	axis, verb := t.Rises, "rises"
	if axis == "" {
		axis, verb = t.Falls, "falls"
	}
	points, err := p.points(nil, []string{axis})
	if err != nil {
		return nil, err
	}
	if t.Falls != "" {
		slices.Reverse(points)
	}
	label := prefix + verb + " with " + axis[strings.LastIndex(axis, ".")+1:]
	var all []comparison
	for _, strategy := range t.Of {
		for i := 1; i < len(points); i++ {
			all = append(all, comparison{label, term{strategy, metric, points[i]}, term{strategy, metric, points[i-1]}, above})
		}
	}
	return all, nil
}

func (t test) contrast(p *paper, metric, prefix string) ([]comparison, error) {
	if _, err := p.points(slices.Concat(t.Higher, t.Than), nil); err != nil {
		return nil, err
	}
	how, sign := above, " > "
	if t.Much {
		how, sign = farAbove, " ≫ "
	}
	var all []comparison
	for _, high := range t.Higher {
		for _, low := range t.Than {
			for _, strategy := range t.Of {
				all = append(all, comparison{
					prefix + "at " + high + sign + low, term{strategy, metric, p.setting(high)}, term{strategy, metric, p.setting(low)}, how,
				})
			}
		}
	}
	return all, nil
}

// points lists the named settings, and then the points of the sweeps.
func (p *paper) points(settings, sweeps []string) ([]point, error) {
	var points []point
	for _, name := range settings {
		if _, ok := p.Settings[name]; !ok {
			return nil, fmt.Errorf("unknown setting %q", name)
		}
		points = append(points, p.setting(name))
	}
	for _, axis := range sweeps {
		if p.sweeps[axis] == nil {
			return nil, fmt.Errorf("the experiment does not sweep %s", axis)
		}
		points = append(points, p.sweeps[axis]...)
	}
	return points, nil
}

package topology

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"unicode"
)

// quantity is the value of a NED expression. Truth is 1 and 0.
type quantity struct {
	value float64
	unit  string
	whole bool // so that / and % are those of integers
}

func (q quantity) String() string { return strconv.FormatFloat(q.value, 'g', -1, 64) + q.unit }

func truth(holds bool) quantity {
	if holds {
		return quantity{value: 1, whole: true}
	}
	return quantity{whole: true}
}

// nedOperators is in order of rising precedence.
var nedOperators = [][]string{{"||"}, {"&&"}, {"==", "!="}, {"<", "<=", ">", ">="}, {"+", "-"}, {"*", "/", "%"}, {"^"}}

var nedFunctions = map[string]func(float64) float64{"int": math.Trunc, "floor": math.Floor, "ceil": math.Ceil, "sqrt": math.Sqrt, "fabs": math.Abs}

// expression reads from the front of its text.
type expression struct {
	*ned
	rest  nedText
	depth int
}

func (n *ned) evaluate(s nedText) (quantity, error) { return (&expression{ned: n}).inner(s) }

// inner evaluates a whole text: that in brackets, or a parameter's.
func (e *expression) inner(s nedText) (quantity, error) {
	e.steps += len(s)
	if e.depth > maxDepth || e.steps > maxSteps {
		return quantity{}, errors.New("a parameter depends on itself, or takes too long to work out")
	}
	sub := expression{e.ned, s, e.depth + 1}
	if condition, choices, ok := s.cut("?"); ok {
		q, err := sub.inner(condition)
		chosen, otherwise, _ := choices.cut(":")
		if err != nil {
			return q, err
		} else if q.value == 0 {
			chosen = otherwise
		}
		return sub.inner(chosen)
	}
	q, err := sub.binary(0)
	if err == nil && len(sub.rest) > 0 {
		err = fmt.Errorf("%.40q is not understood in an expression", sub.rest[0].text)
	}
	return q, err
}

func (e *expression) binary(level int) (quantity, error) {
	if level == len(nedOperators) {
		return e.operand()
	}
	q, err := e.binary(level + 1)
	for err == nil && len(e.rest) > 0 && slices.Contains(nedOperators[level], e.rest[0].text) {
		operator := e.rest[0].text
		e.rest = e.rest[1:]
		var right quantity
		if right, err = e.binary(level + 1); err == nil {
			q, err = apply(operator, q, right)
		}
	}
	return q, err
}

func apply(operator string, a, b quantity) (quantity, error) {
	scales := operator == "*" && (a.unit == "" || b.unit == "") || operator == "/" && b.unit == ""
	if !scales && (a.unit != b.unit || a.unit != "" && operator != "+" && operator != "-") {
		return a, fmt.Errorf("%s %s %s mixes units; write the result", a, operator, b)
	}
	x, y := a.value, b.value
	q := quantity{unit: cmp.Or(a.unit, b.unit), whole: a.whole && b.whole}
	switch operator {
	case "+":
		q.value = x + y
	case "-":
		q.value = x - y
	case "*":
		q.value = x * y
	case "/":
		q.value = x / y
		if q.whole {
			q.value = math.Trunc(q.value)
		}
	case "%":
		q.value = math.Mod(x, y)
	case "^":
		q.value = math.Pow(x, y)
	case "||":
		q = truth(x != 0 || y != 0)
	case "&&":
		q = truth(x != 0 && y != 0)
	case "==", "!=":
		q = truth(x == y == (operator == "=="))
	case "<", ">=":
		q = truth(x < y == (operator == "<"))
	default:
		q = truth(x > y == (operator == ">"))
	}
	return q, nil
}

func (e *expression) operand() (quantity, error) {
	s := e.rest
	if len(s) == 0 {
		return quantity{}, errors.New("an expression ends too soon")
	}
	word := s[0].text
	e.rest = s[min(s.closing(0)+1, len(s)):]
	switch {
	case word == "(":
		return e.inner(s[1:s.closing(0)])
	case (word == "-" || word == "!") && !s.is(1, "-") && !s.is(1, "!"):
		q, err := e.operand()
		q.value = -q.value
		if word == "!" {
			q = truth(q.value == 0)
		}
		return q, err
	case unicode.IsDigit(rune(word[0])) || word[0] == '.':
		x, err := strconv.ParseFloat(word, 64)
		q := quantity{value: x, whole: wholeNumber.MatchString(word)}
		if len(e.rest) > 0 && unicode.IsLetter([]rune(e.rest[0].text)[0]) {
			q.unit, q.whole, e.rest = e.rest[0].text, false, e.rest[1:]
		}
		return q, err
	case s.is(1, "("):
		e.rest = s[s.closing(1)+1:]
		return e.call(word, s[2:s.closing(1)])
	}
	return e.named(word)
}

func (e *expression) call(name string, argument nedText) (quantity, error) {
	f, ok := nedFunctions[name]
	switch {
	case name == "default":
		return e.inner(argument)
	case name == "sizeof" && len(argument) == 1:
		return e.named("sizeof " + argument[0].text)
	case !ok:
		return quantity{}, fmt.Errorf("%.40s() is not worked out; write its value", name)
	}
	q, err := e.inner(argument)
	q.value, q.whole = f(q.value), name == "int"
	return q, err
}

func (e *expression) named(name string) (quantity, error) {
	if x, ok := e.counters[name]; ok {
		return quantity{value: x, whole: true}, nil
	}
	if value, ok := e.values[name]; ok {
		e.uses[name] = "parameter"
		return e.inner(value)
	}
	if name == "true" || name == "false" {
		return truth(name == "true"), nil
	}
	return quantity{}, fmt.Errorf("%.40q has no value in this file; set it under parameters", name)
}

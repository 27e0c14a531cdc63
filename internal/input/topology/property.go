package topology

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"decider/internal/input/textfile"
	"decider/internal/input/units"
	"decider/internal/model"
)

const (
	// maxDelay and maxWeight keep sums along a path far from overflow.
	maxDelay  = time.Hour
	maxWeight = 1e15
	// packetSize, about that of a Data packet with the default payload, converts
	// what a file counts in bytes.
	packetSize = 1100
)

type kind int

const (
	ignored kind = iota
	rate
	delay
	weight
	queue
	loss
	source
	target
	kinds
)

// kindNames are also the keys of Options.Columns.
var kindNames = [kinds]string{"", "rate", "delay", "weight", "queue", "loss", "from", "to"}

// property is what a column or key says of a link, and in which unit.
type property struct {
	kind        kind
	unit        string
	chosen, off bool // by the user
}

var properties = map[string]kind{
	"rate": rate, "datarate": rate, "bitrate": rate, "bandwidth": rate, "capacity": rate, "speed": rate, "bw": rate,
	"delay": delay, "latency": delay, "weight": weight, "metric": weight, "cost": weight, "ospf": weight,
	"queue": queue, "queuesize": queue, "maxqueuesize": queue, "maxpackets": queue, "loss": loss, "lossrate": loss,
}

var endKeys = map[string]kind{"source": source, "from": source, "src": source, "target": target, "to": target, "dst": target, "dest": target}

// propertyOf understands titles such as "delay", "Delay (ms)" and "link_bandwidth_mbps".
func propertyOf(title string) property {
	words := textfile.Words(title)
	switch plain := strings.Join(words, ""); {
	case plain == "linkspeedraw":
		return property{kind: rate, unit: "bps"}
	case title == "LinkSpeed": // the Topology Zoo gives its unit in another key
		return property{}
	case len(words) > 1 && slices.Contains([]string{"link", "edge", "propagation"}, words[0]):
		words = words[1:]
	}
	for n := len(words); n > 0; n-- {
		if k, ok := properties[strings.Join(words[:n], "")]; ok {
			rest := strings.Join(words[n:], "")
			if unit := cmp.Or(unitIn(title, k), unitIn(rest, k)); unit != "" || rest == "" || k == queue && rest == "packets" {
				return property{kind: k, unit: unit}
			}
		}
	}
	return property{}
}

// unitIn returns the unit that ends a title, if it is one of this kind.
func unitIn(title string, k kind) string {
	if k == loss && (strings.Contains(title, "%") || strings.HasSuffix(title, "percent")) {
		return "%"
	}
	// The title's own spelling tells Mb/s from MB/s.
	spelt := strings.FieldsFunc(title, func(r rune) bool { return r != '/' && !unicode.IsLetter(r) })
	if len(spelt) > 0 && isUnit(spelt[len(spelt)-1], k) {
		return spelt[len(spelt)-1]
	}
	return ""
}

// isUnit takes a length for a delay too.
func isUnit(unit string, k kind) bool {
	return kindOfValue("1"+unit) == k || k == delay && unit == "km"
}

// kindOfValue tells a rate or a delay by its unit.
func kindOfValue(value string) kind {
	if _, unit := cutUnit(value); unit == "" {
		return ignored
	}
	value = strings.ReplaceAll(value, ",", ".")
	if _, err := units.ParseDuration(value); err == nil {
		return delay
	}
	if _, err := units.ParseRate(value); err == nil {
		return rate
	}
	return ignored
}

func cutUnit(value string) (number, unit string) {
	number = strings.TrimRightFunc(value, func(r rune) bool { return r != '.' && !unicode.IsDigit(r) })
	return number, strings.TrimSpace(value[len(number):])
}

var absent = []string{"", "-", "na", "n/a", "none", "null"}

func isAbsent(value string) bool {
	return len(value) <= len("none") && slices.Contains(absent, strings.ToLower(value))
}

// set reads an attribute's value. A bare number takes the unit that the user, the
// title or the file gives, or else the usual one.
func (b *builder) set(l *model.Link, p property, a *attribute) (err error) {
	if a.guess != "" && !p.chosen {
		b.assume(a, a.guess)
	}
	if isBare(a.value) {
		a.unit = cmp.Or(b.told[p.kind], p.unit, b.stated[p.kind])
		if a.unit == "" && b.usual[p.kind] != "" {
			a.unit = b.usual[p.kind]
			if p.kind == rate && strings.HasSuffix(strings.ToLower(a.key), "bw") { // as in Mininet
				a.unit = "Mbps"
			}
			b.assume(a, "has no unit, and was read as "+a.unit)
		}
	}
	switch value := a.value + a.unit; p.kind {
	case rate:
		l.Rate, err = b.rate(value)
	case delay:
		l.Delay, err = b.delay(value)
	case weight:
		l.Weight, err = b.weight(value)
	case queue:
		l.Queue, err = b.queue(value)
	case loss:
		l.Loss, err = b.loss(value)
	}
	return err
}

// plain rewrites a quantity's number with a decimal point.
func (b *builder) plain(value string) (string, error) {
	number, unit := cutUnit(value)
	text, err := b.mark.Plain(nil, []byte(number))
	if err != nil {
		return "", fmt.Errorf("%.40q: %w", value, err)
	}
	return string(text) + unit, nil
}

func (b *builder) number(value string) (float64, error) {
	text, err := b.plain(value)
	if err != nil {
		return 0, err
	}
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%.40q is not a number", value)
	}
	return x, nil
}

func isBare(value string) bool {
	_, unit := cutUnit(value)
	return unit == ""
}

func (b *builder) rate(value string) (int64, error) {
	text, err := b.plain(value)
	if err != nil {
		return 0, err
	}
	bits, err := units.ParseRate(text)
	if err == nil && bits == 0 {
		err = fmt.Errorf("%.40q is zero, so the link could carry nothing", value)
	}
	return bits, err
}

func (b *builder) delay(value string) (time.Duration, error) {
	text, err := b.plain(value)
	if err != nil {
		return 0, err
	}
	length, isLength := strings.CutSuffix(text, "km")
	if km, err := strconv.ParseFloat(length, 64); isLength && err == nil {
		text = fmt.Sprintf("%.3fus", km*float64(fibreDelay/time.Microsecond))
	}
	d, err := units.ParseDuration(text)
	if err == nil && d > maxDelay {
		err = fmt.Errorf("%.40q is over the limit of one hour", text)
	}
	return d, err
}

func (b *builder) weight(value string) (float64, error) {
	w, err := b.number(value)
	switch {
	case err != nil:
		return 0, err
	case w < 0 || w > maxWeight:
		return 0, fmt.Errorf("%.40q is not between 0 and %g", value, maxWeight)
	case w == 0:
		b.count("weight", "of 0 read as 1, since routes need positive weights")
		return 1, nil
	}
	return w, nil
}

// queue reads a number of packets, or ns-3's "100p" or "64KB".
func (b *builder) queue(value string) (int, error) {
	value = strings.TrimRight(strings.TrimSuffix(value, "packets"), "pP")
	packets, err := b.number(value)
	if bytes, notSize := units.ParseSize(value); !isBare(value) && notSize == nil {
		b.count("queue", fmt.Sprintf("in bytes converted at %d bytes a packet", packetSize))
		packets, err = math.Ceil(float64(bytes)/packetSize), nil
	}
	switch {
	case err != nil:
		return 0, err
	case packets < 0 || packets != math.Trunc(packets):
		return 0, fmt.Errorf("%.40q is not a number of packets", value)
	case packets == 0:
		b.count("queue", "of 0 packets read as 1")
	}
	return int(min(max(packets, 1), math.MaxInt32)), nil
}

func (b *builder) loss(value string) (float64, error) {
	number, percent := strings.CutSuffix(value, "%")
	p, err := b.number(strings.TrimSpace(number))
	if percent {
		p /= 100
	}
	if err == nil && (p < 0 || p > 1) {
		err = errors.New("a probability is between 0 and 1, or 0% and 100%")
	}
	return p, err
}

// place reads a node's coordinates. They are a help, not a need, so bad ones
// only give a note.
func (b *builder) place(n *node, x, y string) {
	if isAbsent(x) || isAbsent(y) {
		return
	}
	var badX, badY error
	n.x, badX = b.number(x)
	n.y, badY = b.number(y)
	n.placed = badX == nil && badY == nil
	if !n.placed {
		b.count("node", "left without a position, since its coordinates are not numbers")
	}
}

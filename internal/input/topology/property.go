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
	// No link worth simulating is slower than this, so a bare rate below it was
	// most likely meant in another unit.
	slowestRate = 1000
)

type kind int

const (
	ignored kind = iota
	rate
	delay
	weight
	queue
	loss
)

// property is what a column or key says of a link, and in which unit.
type property struct {
	kind kind
	unit string
}

var properties = map[string]property{
	"rate": {kind: rate}, "datarate": {kind: rate}, "bitrate": {kind: rate}, "bandwidth": {kind: rate},
	"capacity": {kind: rate}, "speed": {kind: rate}, "bw": {rate, "Mbps"}, "linkspeedraw": {rate, "bps"},
	"delay": {kind: delay}, "latency": {kind: delay},
	"weight": {kind: weight}, "metric": {kind: weight}, "cost": {kind: weight}, "ospf": {kind: weight},
	"queue": {kind: queue}, "queuesize": {kind: queue}, "maxqueuesize": {kind: queue}, "maxpackets": {kind: queue},
	"loss": {kind: loss}, "lossrate": {kind: loss},
}

// propertyOf understands titles such as "delay", "Delay (ms)" and "bandwidth_mbps".
func propertyOf(title string) property {
	words := textfile.Words(title)
	for n := len(words); n > 0; n-- {
		p, ok := properties[strings.Join(words[:n], "")]
		if !ok {
			continue
		}
		unit := strings.Join(words[n:], "")
		switch {
		case p.kind == loss && (strings.Contains(title, "%") || unit == "percent"):
			return property{loss, "%"}
		case unit == "" || p.kind == queue && unit == "packets":
			return p
		}
		// The title's own spelling tells Mb/s from MB/s.
		spelt := strings.FieldsFunc(title, func(r rune) bool { return r != '/' && !unicode.IsLetter(r) })
		for _, unit := range []string{spelt[len(spelt)-1], unit} {
			if kindOfValue("1"+unit) == p.kind {
				return property{p.kind, unit}
			}
		}
	}
	return property{}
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

func isAbsent(value string) bool { return slices.Contains(absent, strings.ToLower(value)) }

// setTitled sets the property that the title names, if it names one.
func (b *builder) setTitled(l *model.Link, title, value string) error {
	const remembered = 1000
	p, ok := b.titles[title]
	if !ok {
		if p = propertyOf(title); len(b.titles) < remembered && len(title) <= maxName {
			b.titles[strings.Clone(title)] = p
		}
	}
	return b.set(l, p, value)
}

func (b *builder) set(l *model.Link, p property, value string) (err error) {
	if value = strings.TrimSpace(value); isAbsent(value) {
		return nil
	}
	var name string
	switch p.kind {
	case rate:
		name = "rate"
		l.Rate, err = b.rate(value, cmp.Or(p.unit, b.rateUnit))
	case delay:
		name = "delay"
		l.Delay, err = b.delay(value, cmp.Or(p.unit, b.delayUnit))
	case weight:
		name = "weight"
		l.Weight, err = b.weight(value)
	case queue:
		name = "queue"
		l.Queue, err = b.queue(value)
	case loss:
		name = "loss"
		l.Loss, err = b.loss(value, p.unit)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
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

// withUnit returns the plain quantity, in this unit if it has none.
func (b *builder) withUnit(value, unit string) (string, error) {
	text, err := b.plain(value)
	if err != nil || !isBare(text) {
		return text, err
	}
	_, err = b.number(value)
	return text + unit, err
}

func (b *builder) rate(value, unit string) (int64, error) {
	text, err := b.withUnit(value, unit)
	if err != nil {
		return 0, err
	}
	assumed := isBare(text)
	bits, err := units.ParseRate(text)
	switch {
	case err != nil:
		return 0, err
	case bits == 0:
		return 0, fmt.Errorf("%.40q is zero, so the link could carry nothing", value)
	case assumed && bits < slowestRate:
		b.count("rate", "without a unit read as bit/s, which is under 1 kbit/s; write the unit, as in 10Mbps")
	case assumed:
		b.count("rate", "without a unit read as bit/s")
	}
	return bits, nil
}

func (b *builder) delay(value, unit string) (time.Duration, error) {
	text, err := b.withUnit(value, unit)
	if err != nil {
		return 0, err
	}
	if isBare(text) {
		b.count("delay", "without a unit read as milliseconds")
		text += "ms"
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
	value = strings.TrimRight(value, "pP")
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

func (b *builder) loss(value, unit string) (float64, error) {
	number, percent := strings.CutSuffix(value, "%")
	p, err := b.number(strings.TrimSpace(number))
	if percent || unit == "%" {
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
	if n.placed = badX == nil && badY == nil; !n.placed {
		b.count("node", "left without a position, since its coordinates are not numbers")
	}
}

package topology

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"decider/internal/model"
)

var isAnnotated = anyLine(`(?i)^[\s\pZ]*router[\s\pZ]*(#.*)?$`)

// readAnnotated reads ndnSIM's format: a "router" section, then a "link" section.
func readAnnotated(b *builder) error {
	section, previous := "", unset
	return b.eachLine(func(line string) error {
		f := fields(line)
		switch {
		case len(f) == 1 && (strings.EqualFold(f[0], "router") && section == "" || strings.EqualFold(f[0], "link")):
			section = strings.ToLower(f[0])
		case section == "router":
			return annotatedRouter(b, f)
		case section == "link":
			return annotatedLink(b, f, &previous)
		}
		return nil
	})
}

// annotatedRouter reads: name [city [y x]].
func annotatedRouter(b *builder, f []string) error {
	n := node{id: f[0]}
	if len(f) >= 4 {
		b.place(&n, f[3], f[2])
	}
	return b.declare(n)
}

// annotatedLink reads: from to rate metric [delay [queue [loss]]]. As in ndnSIM,
// a missing delay or queue is that of the previous link.
func annotatedLink(b *builder, f []string, previous *model.Link) error {
	if len(f) < 2 {
		return errors.New("a link line is: from to rate metric [delay [queue [loss]]]")
	}
	from, to, values := f[0], f[1], joinUnits(f[2:])
	l := unset
	for i, k := range []kind{rate, weight, delay, queue, loss} {
		if i == len(values) {
			break
		}
		p, value := property{kind: k}, values[i]
		var err error
		switch {
		case k >= queue && strings.HasPrefix(strings.ToLower(value), "ns3::"):
			err = setFromClass(b, &l, k, strings.ToLower(value))
		case k == delay && isBare(value):
			b.count("delay", "without a unit read as seconds, as ns-3 does")
			err = b.set(&l, property{delay, "s"}, value)
		default:
			err = b.set(&l, p, value)
		}
		if err != nil {
			return err
		}
	}
	added, err := b.connect(from, to, l)
	if added {
		l := &b.links[len(b.links)-1]
		*l = filled(*l, *previous)
		previous.Delay, previous.Queue = l.Delay, l.Queue
	}
	return err
}

// joinUnits makes one word of "10 Mbps".
func joinUnits(words []string) []string {
	var joined []string
	for _, w := range words {
		last := len(joined) - 1
		if number, _ := cutUnit(w); number == "" && last >= 0 && isBare(joined[last]) && kindOfValue("1"+w) != ignored {
			joined[last] += w
		} else {
			joined = append(joined, w)
		}
	}
	return joined
}

// setFromClass reads a queue or a loss written as "ns3::class,key=value,...".
func setFromClass(b *builder, l *model.Link, k kind, spec string) error {
	parts := strings.Split(spec, ",")
	class, attributes := parts[0], map[string]string{}
	for _, part := range parts[1:] {
		key, value, _ := strings.Cut(part, "=")
		attributes[key] = value
	}
	if k == loss {
		return setErrorModel(b, l, class, attributes)
	}
	if !strings.HasPrefix(class, "ns3::droptailqueue") {
		b.count("queue", "of another class read as drop-tail")
	}
	for _, size := range []struct{ key, unit string }{{"maxsize", ""}, {"maxpackets", ""}, {"maxbytes", "B"}} {
		if value, ok := attributes[size.key]; ok {
			return b.set(l, property{kind: queue}, value+size.unit)
		}
	}
	return nil
}

func setErrorModel(b *builder, l *model.Link, class string, attributes map[string]string) error {
	if class != "ns3::rateerrormodel" {
		b.count("error model", "ignored: only ns3::RateErrorModel is understood")
		return nil
	}
	if err := b.set(l, property{kind: loss}, attributes["errorrate"]); err != nil || l.Loss <= 0 {
		return err
	}
	chances := float64(packetSize) // ns-3's default unit is the byte
	switch attributes["errorunit"] {
	case "error_unit_packet":
		return nil
	case "error_unit_bit":
		chances *= 8
	}
	b.count("error rate", fmt.Sprintf("for bytes or bits converted at %d bytes a packet", packetSize))
	l.Loss = 1 - math.Pow(1-l.Loss, chances)
	return nil
}

package topology

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"decider/internal/input/textfile"
	"decider/internal/model"
)

var isAnnotated = anyLine(`(?i)^[\s\pZ]*router[\s\pZ]*(#.*)?$`)

// readAnnotated reads ndnSIM's format: a "router" section, then a "link" section.
func readAnnotated(b *builder) error {
	section, previous := "", unset
	b.usual[delay] = "s" // as ns-3 reads it
	return b.eachLine(func(line string) error {
		switch f := fields(line); {
		case len(f) == 1 && (strings.EqualFold(f[0], "router") && section == "" || strings.EqualFold(f[0], "link")):
			section = strings.ToLower(f[0])
		case section == "router":
			return b.node("", b.rowOf("id -city y x -partition", f))
		case section == "link" && len(f) < 2:
			return errors.New("a link line is: from to rate metric [delay [queue [loss]]]")
		case section == "link":
			return annotatedLink(b, append(f[:2:2], joinUnits(f[2:])...), &previous)
		}
		return nil
	})
}

// annotatedLink gives a link without a delay or a queue that of the one before, as ndnSIM does.
func annotatedLink(b *builder, f []string, previous *model.Link) error {
	titles := (&textfile.Splitter{Separator: textfile.Blanks}).Titles(strings.TrimLeft(b.comment, "#"))
	for _, title := range titles {
		if p := propertyOf(title); len(b.links) == 0 && (p.kind == rate || p.kind == delay) {
			b.usual[p.kind] = cmp.Or(p.unit, b.usual[p.kind])
		}
	}
	e := b.rowOf("from to rate metric delay queue loss", f)
	for _, a := range []*attribute{e.find("queue"), e.find("loss")} {
		if spec := strings.ToLower(a.value); strings.HasPrefix(spec, "ns3::") {
			a.value = fromClass(b, spec, a.key == "queue")
		}
	}
	before := len(b.links)
	err := b.edge(e)
	if len(b.links) > before {
		l := &b.links[before]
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

// fromClass returns the queue or the loss that is written as "ns3::class,key=value,...".
func fromClass(b *builder, spec string, isQueue bool) string {
	parts := strings.Split(spec, ",")
	class, values := parts[0], map[string]string{}
	for _, part := range parts[1:] {
		key, value, _ := strings.Cut(part, "=")
		values[key] = value
	}
	loss, err := strconv.ParseFloat(values["errorrate"], 64)
	switch {
	case isQueue:
		if !strings.HasPrefix(class, "ns3::droptailqueue") {
			b.count("queue", "of another class read as drop-tail")
		}
		if values["maxbytes"] != "" {
			values["maxbytes"] += "B"
		}
		return cmp.Or(values["maxsize"], values["maxpackets"], values["maxbytes"])
	case class != "ns3::rateerrormodel":
		b.count("error model", "ignored: only ns3::RateErrorModel is understood")
		return ""
	case err != nil || loss <= 0 || loss > 1 || values["errorunit"] == "error_unit_packet":
		return values["errorrate"]
	}
	chances := float64(packetSize) // ns-3's default unit is the byte
	if values["errorunit"] == "error_unit_bit" {
		chances *= 8
	}
	b.count("error rate", fmt.Sprintf("for bytes or bits converted at %d bytes a packet", packetSize))
	return strconv.FormatFloat(1-math.Pow(1-loss, chances), 'e', -1, 64)
}

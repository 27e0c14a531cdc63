package mobility

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"decider/internal/input/textfile"
	"decider/internal/input/units"
	"decider/internal/model"
)

// SUMO copies its options into a comment at the top.
var geoOption = regexp.MustCompile(`(?i)<fcd-output\.geo\s+value\s*=\s*["']true`)

const inDegrees = "positions are longitudes and latitudes, and a range needs metres; write the file without --fcd-output.geo"

// fcd joins each vehicle's and person's sightings by straight lines.
type fcd struct {
	*source
	nodes    []Node
	lastStep []int // by node
	// steps counts the timesteps so far. Times count from the first.
	steps       int
	before, now time.Duration
	legs        int
	// claimed is how far the speeds say that all have gone, and moved how far the positions do.
	claimed, moved float64
}

// personMark keeps a person apart from a vehicle with the same id, while the file is read.
const personMark = "\x00"

func readFCD(s *source) ([]Node, error) {
	if slices.ContainsFunc(s.head, geoOption.MatchString) {
		return nil, s.errorf(inDegrees)
	}
	f := &fcd{source: s}
	text := &tagBudget{Reader: bufio.NewReader(s.text)}
	decoder := xml.NewDecoder(text)
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	for depth := 0; ; text.used = 0 {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		switch element := token.(type) {
		case xml.StartElement:
			depth++
			err = f.take(element, depth, line)
		case xml.EndElement:
			depth--
		}
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			err = fmt.Errorf("bad XML: %.200s", syntax.Msg)
		}
		if errors.Is(err, io.EOF) {
			return f.finish()
		}
		if err != nil {
			return nil, textfile.At(s.path, line, err)
		}
	}
}

// tagBudget stops the decoder, which would buffer a tag of any length.
type tagBudget struct {
	*bufio.Reader
	used int
}

func (t *tagBudget) ReadByte() (byte, error) {
	const most = 1 << 20
	t.used++
	if t.used > most {
		return 0, fmt.Errorf("a tag or text is longer than the limit of %d bytes", most)
	}
	return t.Reader.ReadByte()
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if strings.EqualFold(a.Name.Local, name) {
			return a.Value
		}
	}
	return ""
}

func (f *fcd) take(e xml.StartElement, depth, line int) error {
	const deepest = 100
	switch tag := strings.ToLower(e.Name.Local); {
	case depth > deepest:
		return fmt.Errorf("elements are nested more than %d deep", deepest)
	case tag == "timestep":
		return f.step(attribute(e, "time"))
	case tag != "vehicle" && tag != "person":
		return nil
	case f.steps == 0:
		return fmt.Errorf("a %s stands outside any <timestep>", tag)
	case tag == "person":
		return f.sight(e, personMark, line)
	}
	return f.sight(e, "", line)
}

// step takes a time in seconds, or as SUMO's [days:]hours:minutes:seconds.
func (f *fcd) step(text string) error {
	var at time.Duration
	fields := strings.SplitN(text, ":", 4)
	for i, unit := range []time.Duration{24 * time.Hour, time.Hour, time.Minute, time.Second}[4-len(fields):] {
		count, err := number(fields[i], 0)
		var part time.Duration
		if err == nil {
			part, err = timeOf(count, unit)
		}
		if err != nil {
			return fmt.Errorf("the time: %w", err)
		}
		at += part
	}
	if f.steps == 0 {
		f.start = at
	} else if at-f.start <= f.now {
		return fmt.Errorf("the time %.40s is not after that of the timestep before", text)
	}
	f.steps, f.before, f.now = f.steps+1, f.now, at-f.start
	return nil
}

func (f *fcd) sight(e xml.StartElement, mark string, line int) error {
	name := attribute(e, "id")
	if textfile.Name(name) == "" {
		return fmt.Errorf("a %s has no id", e.Name.Local)
	}
	id, err := f.node(mark + name)
	if err != nil {
		return err
	}
	x, err := coordinate(attribute(e, "x"))
	if err != nil {
		return fmt.Errorf("x: %w", err)
	}
	y, err := coordinate(attribute(e, "y"))
	if err != nil {
		return fmt.Errorf("y: %w", err)
	}
	if int(id) == len(f.nodes) {
		f.nodes, f.lastStep = append(f.nodes, Node{Track: model.Track{{X: x, Y: y}}}), append(f.lastStep, -1)
		if z, _ := number(attribute(e, "z"), 0); z != 0 {
			f.tally.Add(line, "height", "ignored")
		}
	}
	n := &f.nodes[id]
	switch last := n.Track[len(n.Track)-1]; {
	case f.lastStep[id] == f.steps:
		return fmt.Errorf("%.40q is in this timestep twice", name)
	case f.legs == maxLegs:
		return errTooManyLegs
	case f.lastStep[id] != f.steps-1:
		n.turn(model.Leg{Start: f.now, X: x, Y: y})
		n.Stints = append(n.Stints, Stint{From: f.now})
	case last.X != x || last.Y != y:
		n.travel(f.before, f.now, x, y)
		speed, _ := number(attribute(e, "speed"), 0)
		f.claimed += speed * (f.now - f.before).Seconds()
		f.moved += math.Sqrt(square(x-last.X, y-last.Y))
	}
	n.Stints[len(n.Stints)-1].To = f.now
	f.lastStep[id], f.legs = f.steps, f.legs+1
	return nil
}

// finish leaves standing those that the last timestep has.
func (f *fcd) finish() ([]Node, error) {
	// A degree is 100 km, so no sampling of a winding road comes near this.
	if f.claimed > 1000*f.moved {
		return nil, f.errorf("by the speeds, %s", inDegrees)
	}
	if f.start > 0 {
		f.tally.Add(0, "timestep", "at "+units.FormatDuration(f.start)+" is the first, and so the run's start")
	}
	taken := map[string]bool{}
	for id := range f.nodes {
		n := &f.nodes[id]
		name, isPerson := strings.CutPrefix(f.names[id], personMark)
		n.Name = textfile.Name(name)
		if _, shared := f.ids[n.Name]; shared && isPerson {
			n.Name = "person-" + n.Name
		}
		if taken[n.Name] {
			return nil, f.errorf("two nodes would be named %.40q", n.Name)
		}
		taken[n.Name] = true
		if f.lastStep[id] == f.steps {
			n.Stints[len(n.Stints)-1].To = model.Never
		}
		n.Stints = slices.DeleteFunc(n.Stints, func(s Stint) bool { return s.From == s.To })
	}
	return f.nodes, nil
}

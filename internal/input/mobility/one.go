package mobility

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"decider/internal/input/textfile"
	"decider/internal/model"
)

// The cells of a line of the ONE simulator's. The interface is optional.
const (
	oneTime = iota
	oneKind
	oneA
	oneB
	oneState
	oneInterface
)

const wantEvent = "a connection is TIME CONN a b up, or down"

// messageEvents may stand in the same file.
var messageEvents = []string{"C", "S", "DE", "A", "DR", "R"}

// event is a contact's start, or its end, at the time from.
type event struct {
	contact
	by string // the interface
	up bool
}

func readONE(s *source) ([]contact, error) {
	rows := textfile.DataLines(s.head)
	splitter := textfile.Splitter{Separator: textfile.Separator(rows)}
	var times []string
	for _, row := range rows {
		times = append(times, textfile.Cell(splitter.Strings(row), oneTime))
	}
	mark := textfile.DecimalMark(times)
	var events []event
	err := s.eachLine(func(number int, line []byte) error {
		row := splitter.Strings(string(line))
		switch {
		case len(row) == 0:
			return nil
		case slices.Contains(messageEvents, textfile.Cell(row, oneKind)):
			s.tally.Add(number, "event", "of a message ignored")
			return nil
		case len(events) == 2*maxContacts:
			return errTooMany
		}
		e, err := s.event(row, mark)
		e.line = number
		events = append(events, e)
		return err
	})
	if err != nil {
		return nil, err
	}
	return s.pairUp(events)
}

func (s *source) event(row []string, mark textfile.Mark) (e event, err error) {
	state := strings.ToLower(textfile.Cell(row, oneState))
	if state != "up" && state != "down" || !strings.EqualFold(row[oneKind], "conn") || len(row) > oneInterface+1 {
		return e, errors.New(wantEvent)
	}
	e = event{contact: contact{to: model.Never, delay: OwnDelay}, by: textfile.Cell(row, oneInterface), up: state == "up"}
	if e.from, err = seconds(row[oneTime], mark); err != nil {
		return e, fmt.Errorf("the time: %w", err)
	}
	a, errA := s.node(row[oneA])
	b, errB := s.node(row[oneB])
	e.pair = pairOf(a, b)
	return e, cmp.Or(errA, errB)
}

// pairUp ends each contact at the next down of its pair and interface, if there is one.
func (s *source) pairUp(events []event) (contacts []contact, err error) {
	slices.SortStableFunc(events, func(a, b event) int { return cmp.Compare(a.from, b.from) })
	type radio struct {
		pair [2]int32
		by   string
	}
	var all []contact
	open, seen := map[radio]int{}, map[[2]int32]bool{}
	for _, e := range events {
		key := radio{e.pair, e.by}
		i, isOpen := open[key]
		switch {
		case e.up && !isOpen:
			open[key], all = len(all), append(all, e.contact)
		case !e.up && isOpen:
			all[i].to = e.from
			delete(open, key)
		case !e.up && !seen[e.pair]:
			s.tally.Add(e.line, "connection", "that first went down, taken to be up from the start")
			e.from, e.to = 0, e.from
			all = append(all, e.contact)
		}
		seen[e.pair] = true
	}
	for _, c := range all {
		if contacts, err = s.keep(contacts, c); err != nil {
			return nil, err
		}
	}
	return contacts, nil
}

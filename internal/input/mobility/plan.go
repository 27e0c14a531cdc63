package mobility

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"decider/internal/input/textfile"
	"decider/internal/input/units"
	"decider/internal/model"
)

// OwnDelay stands for the delay that a link has when its contact gives none.
const OwnDelay time.Duration = -1

// Plan says when each pair of nodes is in contact.
type Plan struct {
	Format string
	Names  []string
	// Pairs are in order of their nodes, which are places in Names.
	Pairs [][2]int32
	// Changes are in order of time. Their Link is a place in Pairs.
	Changes []model.LinkChange
	// Contacts counts those that touch or overlap as one.
	Contacts int
	Notes    []string
}

// contact lasts from one time up to another, which may be model.Never.
type contact struct {
	pair            [2]int32
	from, to, delay time.Duration
	line            int
}

var errTooMany = fmt.Errorf("there are more contacts than the limit of %d", maxContacts)

func pairOf(a, b int32) [2]int32 { return [2]int32{min(a, b), max(a, b)} }

// ReadContacts reads a table of contacts, or a connection trace of the ONE simulator.
func ReadContacts(path string) (*Plan, error) { return readFile(path, readContacts) }

func readContacts(s *source) (*Plan, error) {
	format, read := cmp.Or(s.format(), Table), readTable
	switch format {
	case NS2, FCD:
		return nil, s.errorf("this is a trace of moving nodes; give it as topology.motion, with a topology.range")
	case ONE:
		read = readONE
	}
	contacts, err := read(s)
	if err != nil {
		return nil, err
	}
	if len(contacts) == 0 {
		return nil, s.errorf("the file has no contacts")
	}
	plan := &Plan{Format: format, Names: s.names, Notes: s.notes()}
	return plan, plan.enter(contacts, s.path)
}

// keep adds a contact to a list, unless no packet could use it.
func (s *source) keep(contacts []contact, c contact) ([]contact, error) {
	switch {
	case c.pair[0] == c.pair[1]:
		s.tally.Add(c.line, "contact", "of a node with itself left out")
	case c.from == c.to:
		s.tally.Add(c.line, "contact", "of no length left out")
	case len(contacts) == maxContacts:
		return nil, errTooMany
	default:
		contacts = append(contacts, c)
	}
	return contacts, nil
}

// enter turns contacts, in any order, into the plan's pairs and changes.
func (p *Plan) enter(contacts []contact, path string) error {
	slices.SortFunc(contacts, func(a, b contact) int {
		if a.pair != b.pair {
			return slices.Compare(a.pair[:], b.pair[:])
		}
		return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.line, b.line))
	})
	p.Changes = make([]model.LinkChange, 0, 2*len(contacts))
	var open contact // the one that ends last, of those that touch
	for i, c := range contacts {
		samePair := i > 0 && c.pair == open.pair
		touches := samePair && c.from <= open.to
		if touches && c.delay != open.delay && c.from < open.to {
			return textfile.At(path, c.line, fmt.Errorf("at %s, %q and %q are in contact with another delay, by line %d",
				units.FormatDuration(c.from), p.Names[c.pair[0]], p.Names[c.pair[1]], open.line))
		}
		if i > 0 && !touches {
			p.end(open)
		}
		if !samePair {
			p.Pairs = append(p.Pairs, c.pair)
		}
		if !touches || c.delay != open.delay {
			p.Changes = append(p.Changes, model.LinkChange{At: c.from, Delay: c.delay, Link: int32(len(p.Pairs) - 1), Exists: true})
		}
		if !touches || c.to > open.to {
			open = c
		}
	}
	if len(contacts) > 0 {
		p.end(open)
	}
	slices.SortFunc(p.Changes, func(a, b model.LinkChange) int {
		if a.At != b.At {
			return cmp.Compare(a.At, b.At)
		}
		return cmp.Compare(a.Link, b.Link)
	})
	return nil
}

// end closes the last pair's contact.
func (p *Plan) end(c contact) {
	p.Contacts++
	if c.to != model.Never {
		p.Changes = append(p.Changes, model.LinkChange{At: c.to, Link: int32(len(p.Pairs) - 1)})
	}
}

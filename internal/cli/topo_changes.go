package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"decider/internal/fault"
	"decider/internal/input/mobility"
	"decider/internal/input/units"
	"decider/internal/model"
)

// changesSummary describes a file of contacts or of motion. One of motion has contacts only with a range.
type changesSummary struct {
	Version int    `json:"version"`
	Format  string `json:"format"`
	Nodes   int    `json:"nodes"`
	// Seconds is the time of the last change, and MeanDegree is over that time.
	Seconds    float64  `json:"seconds"`
	Links      *int     `json:"links,omitempty"`
	Contacts   *int     `json:"contacts,omitempty"`
	MeanDegree *float64 `json:"mean_degree,omitempty"`
	Notes      []string `json:"notes"`

	names []string
	plan  *mobility.Plan
}

func summarizeChanges(path, format string, metres float64) (s changesSummary, err error) {
	var end time.Duration
	if format == mobility.NS2 || format == mobility.FCD {
		motion, err := mobility.ReadMotion(path)
		if err != nil {
			return s, err
		}
		s.Format, s.Notes, end = motion.Format, motion.Notes, motion.End
		for _, n := range motion.Nodes {
			s.names = append(s.names, n.Name)
		}
		if metres > 0 {
			if s.plan, err = mobility.Within(motion.Nodes, metres, path); err != nil {
				return s, err
			}
		}
	} else {
		if s.plan, err = mobility.ReadContacts(path); err != nil {
			return s, err
		}
		s.Format, s.Notes, s.names = s.plan.Format, s.plan.Notes, s.plan.Names
		end = s.plan.Changes[len(s.plan.Changes)-1].At
	}
	s.Version, s.Nodes, s.Seconds, s.Notes = fileSummaryVersion, len(s.names), end.Seconds(), append([]string{}, s.Notes...)
	if s.plan == nil {
		return s, nil
	}
	s.Links, s.Contacts = new(len(s.plan.Pairs)), &s.plan.Contacts
	if end > 0 {
		var linked float64
		s.eachContact(func(c model.LinkChange, to time.Duration) { linked += (min(to, end) - min(c.At, end)).Seconds() })
		s.MeanDegree = new(2 * linked / end.Seconds() / float64(s.Nodes))
	}
	return s, nil
}

// eachContact goes in order of their starts. A new delay starts one too.
func (s changesSummary) eachContact(visit func(start model.LinkChange, to time.Duration)) {
	changes := s.plan.Changes
	ends, next := make([]time.Duration, len(changes)), slices.Repeat([]time.Duration{model.Never}, len(s.plan.Pairs))
	for i, c := range slices.Backward(changes) {
		ends[i], next[c.Link] = next[c.Link], c.At
	}
	for i, c := range changes {
		if c.Exists {
			visit(c, ends[i])
		}
	}
}

func (a *app) showChanges(path, format string, metres float64, asJSON, nodes, links bool) error {
	s, err := summarizeChanges(path, format, metres)
	if err != nil {
		return err
	}
	for _, note := range s.Notes {
		a.warn(note)
	}
	w := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
	switch {
	case asJSON:
		return json.NewEncoder(a.stdout).Encode(s)
	case nodes:
		fmt.Fprintf(w, "node\n%s\n", strings.Join(s.names, "\n"))
	case links && s.plan == nil:
		return fault.Inputf("%s: the links of moving nodes depend on --range", path)
	case links:
		s.printContacts(w)
	default:
		s.print(w)
	}
	return w.Flush()
}

func (s changesSummary) print(w io.Writer) {
	fmt.Fprintf(w, "format\t%s\nnodes\t%d (%s)\nlast change\t%.9g s\n", s.Format, s.Nodes, firstNames(s.names), s.Seconds)
	if s.plan == nil {
		fmt.Fprintln(w, "contacts\tgive --range to count them")
		return
	}
	fmt.Fprintf(w, "links that ever exist\t%d\ncontacts\t%d\n", *s.Links, *s.Contacts)
	if s.MeanDegree != nil {
		fmt.Fprintf(w, "mean degree\t%.3g\n", *s.MeanDegree)
	}
}

func (s changesSummary) printContacts(w io.Writer) {
	fmt.Fprintln(w, "a\tb\tfrom\tto\tdelay")
	unless := func(d, none time.Duration) string {
		if d == none {
			return ""
		}
		return units.FormatDuration(d)
	}
	s.eachContact(func(c model.LinkChange, to time.Duration) {
		pair := s.plan.Pairs[c.Link]
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%s\n", s.names[pair[0]], s.names[pair[1]], units.FormatDuration(c.At),
			cmp.Or(unless(to, model.Never), "inf"), cmp.Or(unless(c.Delay, mobility.OwnDelay), "-"))
	})
}

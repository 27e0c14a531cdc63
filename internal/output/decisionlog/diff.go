package decisionlog

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

const (
	// contextSteps is how many earlier steps a Difference shows of each sort.
	contextSteps = 6
	// lookAhead bounds the steps that are read past a difference, in search of an
	// earlier one and of what the other run did instead.
	lookAhead = 1 << 20
)

// Difference is the first decision at which two runs differ. As in a digest, each
// node's own sequence counts, and times do not.
type Difference struct {
	Node string `json:"node"`
	// Index counts the decisions at the node on which the runs agreed.
	Index int `json:"index"`
	// Sides are the two runs.
	Sides [2]Side `json:"sides"`
}

// Side is one run's part of a Difference.
type Side struct {
	Run string `json:"run"`
	// Step is nil if the run decided nothing more at the node.
	Step *Step `json:"step"`
	// AtNode and OfObject are the steps that led up to it: the last ones at this
	// node, and the last ones anywhere that concern the object.
	AtNode   []Step `json:"at_node"`
	OfObject []Step `json:"of_object"`
}

// began is when the first of the runs took its step.
func (d *Difference) began() (first *Step) {
	for _, side := range d.Sides {
		if side.Step != nil && (first == nil || side.Step.Time < first.Time) {
			first = side.Step
		}
	}
	return first
}

func (d *Difference) String() string {
	var b strings.Builder
	first := d.began()
	fmt.Fprintf(&b, "The runs first differ at node %s, time %.9fs, object %s, after %d equal decisions there.\n",
		d.Node, first.Time.Seconds(), first.Object, d.Index)
	for i, side := range d.Sides {
		fmt.Fprintf(&b, "\n%c: %s\n", 'A'+i, side.Run)
		for _, list := range []struct {
			title string
			steps []Step
		}{{"before, at this node", side.AtNode}, {"before, for this object", side.OfObject}} {
			if len(list.steps) > 0 {
				fmt.Fprintf(&b, "  %s:\n", list.title)
			}
			for _, s := range list.steps {
				fmt.Fprintf(&b, "    %s\n", s)
			}
		}
		if side.Step == nil {
			b.WriteString("  > nothing more at this node\n")
		} else {
			fmt.Fprintf(&b, "  > %s\n", side.Step)
		}
	}
	return b.String()
}

// history is one node's steps that one run has taken and the other not yet.
type history struct {
	agreed  int
	waiting [2][]*Step
	parted  bool
}

// Diff returns where two logs part, or nil if they do not, and the number of
// decisions on which they agreed until then.
func Diff(pathA, pathB string) (*Difference, int, error) {
	paths := [2]string{pathA, pathB}
	d, agreed, err := firstDifference(paths)
	for i := 0; d != nil && err == nil && i < len(paths); i++ {
		err = d.explain(i, paths[i])
	}
	return d, agreed, err
}

// firstDifference reads both logs in step by time, so it holds only what one run
// is ahead of the other.
func firstDifference(paths [2]string) (found *Difference, agreed int, err error) {
	var readers [2]*Reader
	var heads [2]*Step
	for i, path := range paths {
		if readers[i], err = Open(path); err != nil {
			return nil, 0, err
		}
		defer readers[i].Close()
		if heads[i], err = readers[i].Next(); err != nil {
			return nil, 0, err
		}
	}
	nodes := map[string]*history{}
	for past := 0; (heads[0] != nil || heads[1] != nil) && past < lookAhead; {
		side := 0
		if heads[0] == nil || (heads[1] != nil && heads[1].Time < heads[0].Time) {
			side = 1
		}
		s := heads[side]
		if nodes[s.Node] == nil {
			nodes[s.Node] = &history{}
		}
		if nodes[s.Node].add(side, s) {
			agreed++
		}
		if past > 0 || nodes[s.Node].parted {
			past++
		}
		if heads[side], err = readers[side].Next(); err != nil {
			return nil, 0, err
		}
	}
	return earliest(nodes), agreed, nil
}

// add reports whether the step matched the other run's.
func (h *history) add(side int, s *Step) bool {
	other := &h.waiting[1-side]
	switch {
	case h.parted:
		return false
	case len(*other) == 0:
		h.waiting[side] = append(h.waiting[side], s)
		return false
	}
	if t := (*other)[0]; t.Kind != s.Kind || t.Object != s.Object || t.Peer != s.Peer {
		h.waiting[side], h.parted = []*Step{s}, true
		return false
	}
	*other = (*other)[1:]
	h.agreed++
	return true
}

func earliest(nodes map[string]*history) (first *Difference) {
	var at time.Duration
	for name, h := range nodes {
		d := &Difference{Node: name, Index: h.agreed}
		for i, waiting := range h.waiting {
			if len(waiting) > 0 {
				d.Sides[i].Step = waiting[0]
			}
		}
		if s := d.began(); s != nil && (first == nil || s.Time < at || (s.Time == at && name < first.Node)) {
			first, at = d, s.Time
		}
	}
	return first
}

// explain reads one log again, for the steps that led up to the difference.
func (d *Difference) explain(i int, path string) error {
	r, err := Open(path)
	if err != nil {
		return err
	}
	defer r.Close()
	side, first := &d.Sides[i], d.began()
	side.Run = fmt.Sprintf("%s on %s, seed %d (%s)", r.Strategy, r.Engine, r.Seed, path)
	for seen := 0; ; {
		s, err := r.Next()
		if s == nil || (s.Node == d.Node && seen == d.Index) || (seen == d.Index && s.Time > first.Time) {
			return err
		}
		if s.Node == d.Node {
			side.AtNode = keepLast(side.AtNode, *s)
			seen++
		}
		if s.Object == first.Object {
			side.OfObject = keepLast(side.OfObject, *s)
		}
	}
}

func keepLast(steps []Step, s Step) []Step {
	if len(steps) == contextSteps {
		steps = slices.Delete(steps, 0, 1)
	}
	return append(steps, s)
}

package cli

import (
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"decider/internal/input/textfile"
)

// fileAccount is the part that the summaries of topo and trace share.
type fileAccount struct {
	// Notes holds every warning, those on what was ignored or assumed too.
	Notes   []string          `json:"notes"`
	Columns []textfile.Column `json:"columns"`
	Ignored []string          `json:"ignored"`
	Assumed []string          `json:"assumed"`
}

func newFileAccount(a textfile.Account, notes []string) fileAccount {
	return fileAccount{
		Notes:   append([]string{}, slices.Concat(notes, a.Doubts())...),
		Columns: append([]textfile.Column{}, a.Columns...),
		Ignored: a.Ignored(),
		Assumed: append([]string{}, a.Assumed...),
	}
}

// printMapping shows what became of each column and key. It leaves a graph's
// descriptions, of which the Topology Zoo has dozens, to the JSON.
func (f fileAccount) printMapping(out io.Writer) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	if len(f.Columns) > 0 {
		fmt.Fprintln(w, "\nin the file\tsample\tread as")
	}
	for _, c := range f.Columns {
		if c.Of == "graph" && c.Use == textfile.Irrelevant {
			continue
		}
		use := c.Use
		if c.Unit != "" {
			use += ", in " + c.Unit
		}
		fmt.Fprintf(w, "%v\t%q\t%s\n", c, c.Sample, use)
	}
	return w.Flush()
}

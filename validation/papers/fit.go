package papers

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"

	"decider/internal/fault"
	"decider/internal/output/stats"
	"decider/validation/internal/page"
)

const fitSeeds = 5

// fitsOn reports whether the paper's open setting is fitted on the claim, as it is on
// every value of a baseline.
func (p *paper) fitsOn(c *claim) bool {
	return p.Fit.Key != "" && len(c.measured) == 1 && c.Subject != p.scheme
}

// Fit repeats the fits behind the experiment files. It runs no proposed scheme.
func Fit(ctx context.Context, out io.Writer, o Options) error {
	papers, err := loadPapers(o.Papers)
	if err != nil {
		return err
	}
	t := page.Table{{"Paper", "Setting", "RMS relative error of the baselines' values"}}
	for _, p := range papers {
		l := newLab(p, o, 1, cmp.Or(o.Seeds, fitSeeds))
		for _, value := range p.Fit.Values {
			pair := fmt.Sprintf("%s=%g", p.Fit.Key, value)
			misfit, err := l.misfit(ctx, variant{Name: pair, Set: overrides{pair}})
			if err != nil {
				return err
			}
			t = append(t, []string{p.scheme, pair, fmt.Sprintf("%.3f", misfit)})
		}
	}
	if len(t) == 1 {
		return fault.Inputf("nothing is fitted for these papers")
	}
	return t.Print(out)
}

func (l *lab) misfit(ctx context.Context, v variant) (float64, error) {
	var terms []term
	var printed []float64
	for _, c := range l.Claims {
		if l.fitsOn(c) {
			terms, printed = append(terms, c.measured[0]), append(printed, c.Value)
		}
	}
	if err := l.perform(ctx, v, terms); err != nil {
		return 0, err
	}
	var squares float64
	for i, t := range terms {
		off := stats.Mean(l.values(v, t)).Mean/printed[i] - 1
		squares += off * off
	}
	return math.Sqrt(squares / float64(len(terms))), nil
}

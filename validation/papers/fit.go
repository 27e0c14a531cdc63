package papers

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"decider/internal/fault"
	"decider/validation/internal/page"
)

const fitSeeds = 5

// fitsOn reports whether the paper's open setting is fitted on the claim, as it is on
// every value that only baselines enter.
func (p *paper) fitsOn(c *claim) bool {
	return p.Fit.Key != "" && len(c.measured) > 0 && !slices.ContainsFunc(c.measured, func(t term) bool { return t.strategy == p.scheme })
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
			pair := p.Fit.Key + "=" + value
			misfit, err := l.misfit(ctx, reading{Name: pair, Set: p.Fit.Set.with(overrides{pair})})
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

func (l *lab) misfit(ctx context.Context, r reading) (float64, error) {
	var terms []term
	claims := slices.DeleteFunc(slices.Clone(l.Claims), func(c *claim) bool { return !l.fitsOn(c) })
	for _, c := range claims {
		terms = append(terms, c.measured...)
	}
	if err := l.perform(ctx, r, terms); err != nil {
		return 0, err
	}
	var squares float64
	for _, c := range claims {
		off := l.estimate(r, c.measured).Mean/c.Value - 1
		squares += off * off
	}
	return math.Sqrt(squares / float64(len(claims))), nil
}

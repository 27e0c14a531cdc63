package engines

import (
	"fmt"
	"io"
	"text/tabwriter"
)

// Table sums the verdicts up by engine and condition, then lists the cases that failed.
func Table(w io.Writer, verdicts []Verdict) error {
	type row struct {
		worst                Verdict
		cases, equal, passed int
	}
	var rows []*row
	index := map[[3]string]*row{}
	for _, v := range verdicts {
		key := [3]string{v.Engine, v.Forwarding, v.Condition}
		if index[key] == nil {
			index[key] = &row{worst: v}
			rows = append(rows, index[key])
		}
		r := index[key]
		r.cases++
		if v.EqualDigests {
			r.equal++
		}
		if v.Pass {
			r.passed++
		}
		r.worst.HitRatioGap = max(r.worst.HitRatioGap, v.HitRatioGap)
		r.worst.MeanDelayGap = max(r.worst.MeanDelayGap, v.MeanDelayGap)
		r.worst.MaxDelayGap = max(r.worst.MaxDelayGap, v.MaxDelayGap)
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "go against\tforwarding\tnetwork\tpassed\tequal digests\thit ratio gap\tmean delay gap\tlargest delay gap")
	for _, r := range rows {
		v := r.worst
		fmt.Fprintf(table, "%s\t%s\t%s\t%d/%d\t%d/%d\t%.2f points\t%.2f %%\t%v\n", v.Engine, v.Forwarding, v.Condition,
			r.passed, r.cases, r.equal, r.cases, 100*v.HitRatioGap, 100*v.MeanDelayGap, v.MaxDelayGap)
	}
	for _, v := range verdicts {
		if !v.Pass {
			fmt.Fprintf(table, "FAIL %s: %s\n", v.Name(), v.Problem)
		}
	}
	return table.Flush()
}

// Name identifies the verdict, and suits a file.
func (v Verdict) Name() string {
	return fmt.Sprintf("%s-%s-%s-%s-seed%d", v.Engine, v.Strategy, v.Forwarding, v.Condition, v.Seed)
}

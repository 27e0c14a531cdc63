package papers

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"decider/internal/output/figure"
	"decider/internal/output/stats"
	"decider/validation/internal/page"
)

const totalsPart = "totals"

// curve is a figure of every strategy's metric along one sweep.
type curve struct {
	Name, Metric, Along string
	// Label names the swept setting, and the unit that the sweep writes it in.
	Label string
	Log   bool
}

func openDocs(path string) (*page.Page, error) {
	return page.Open(path, append([]string{totalsPart}, schemes...)...)
}

// writeDocs rewrites the papers' parts of the page, and the totals if all were run.
func writeDocs(ctx context.Context, path string, sections []section) error {
	docs, err := openDocs(path)
	if err != nil {
		return err
	}
	for _, s := range sections {
		var part strings.Builder
		for _, c := range s.Figures {
			lines, err := s.draw(ctx, c)
			if err != nil {
				return err
			}
			image, err := docs.Figure(s.scheme+"-"+c.Name, lines)
			if err != nil {
				return err
			}
			part.WriteString(image)
		}
		part.WriteString("\n")
		for _, t := range s.tables() {
			part.WriteString(t.Markdown())
		}
		docs.Set(s.scheme, part.String())
	}
	if first := sections[0]; len(sections) == len(schemes) {
		docs.Set(totalsPart, totals(sections).Markdown()+fmt.Sprintf("Engine `%s`, %d seeds.\n\n", first.options.Engine, len(first.seeds)))
	}
	return docs.Save()
}

func (l *lab) draw(ctx context.Context, c curve) (figure.Lines, error) {
	y := measures[c.Metric].label
	lines := figure.Lines{
		Title: strings.ToUpper(l.scheme) + ": " + strings.ToLower(y),
		X:     figure.Axis{Label: c.Label, Log: c.Log}, Y: figure.Axis{Label: y, FromZero: true},
	}
	for _, strategy := range l.strategies {
		series := figure.Series{Name: strategy}
		for _, point := range l.sweeps[c.Along] {
			t := term{strategy, c.Metric, point}
			if err := l.perform(ctx, variant{}, []term{t}); err != nil {
				return lines, err
			}
			_, value, _ := strings.Cut(point[0], "=")
			x, err := strconv.ParseFloat(strings.TrimRight(value, "MBms"), 64)
			if err != nil {
				return lines, err
			}
			e := stats.Mean(l.values(variant{}, t))
			series.Points = append(series.Points, figure.Point{X: x, Y: e.Mean, Margin: e.Margin})
		}
		lines.Series = append(lines.Series, series)
	}
	return lines, nil
}

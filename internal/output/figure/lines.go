package figure

import (
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	chartHeight = 52 * vg.Millimeter
	keyWidth    = vg.Length(22) // of a legend's sample line
	// denseSeries is the number of points beyond which whiskers become a band, and
	// only some points get a marker.
	denseSeries = 16
)

// Lines is a line chart with intervals, under its legend.
type Lines struct {
	Title string
	X, Y  Axis
	// Series get their colour, dashes and marker from their place in the list. An
	// empty one is not shown but keeps its place, so that figures can match.
	Series []Series
}

// Series is one curve, its points in rising order of X.
type Series struct {
	Name   string
	Points []Point
	// NoLine suits measurements beside a model, and NoMarkers the model.
	NoLine, NoMarkers bool
}

// Point is Y ± Margin at X. One that is not finite is left out.
type Point struct{ X, Y, Margin float64 }

type legendEntry struct {
	series int
	name   string
	x      vg.Length
	row    int
}

// legend flows the names into rows.
func (l Lines) legend() (entries []legendEntry, rows int) {
	x := innerWidth
	for i, s := range l.Series {
		if len(s.Points) == 0 || s.Name == "" {
			continue
		}
		name := fit(s.Name, innerWidth-keyWidth-3)
		width := keyWidth + 3 + widthOf(name)
		if x+width > innerWidth {
			x, rows = 0, rows+1
		}
		entries = append(entries, legendEntry{i, name, x, rows - 1})
		x += width + 8
	}
	return entries, rows
}

func (l Lines) height() vg.Length {
	_, rows := l.legend()
	return titleHeight(l.Title) + vg.Length(rows)*lineHeight + chartHeight
}

func (l Lines) draw(c draw.Canvas) {
	c = drawTitle(c, l.Title)
	entries, rows := l.legend()
	for _, e := range entries {
		left := vg.Point{X: c.Min.X + e.x, Y: c.Max.Y - (vg.Length(e.row)+0.5)*lineHeight}
		if !l.Series[e.series].NoLine {
			c.StrokeLine2(pen(e.series).line(), left.X, left.Y, left.X+keyWidth, left.Y)
		}
		if !l.Series[e.series].NoMarkers {
			pen(e.series).mark(c, left.Add(vg.Point{X: keyWidth / 2}))
		}
		c.FillText(lettering(textSize, text.XLeft, text.YCenter), left.Add(vg.Point{X: keyWidth + 3, Y: 1}), e.name)
	}

	p := plot.New()
	p.Add(&plotter.Grid{Horizontal: draw.LineStyle{Color: faint, Width: 0.4}})
	xs, ys := noSpan, noSpan
	for i, s := range l.Series {
		s.Points = slices.DeleteFunc(slices.Clone(s.Points), func(pt Point) bool { return !finite(pt.X, pt.Y, pt.Margin) })
		for _, pt := range s.Points {
			xs.cover(pt.X, 0)
			ys.cover(pt.Y, pt.Margin)
		}
		p.Add(plotFunc(func(c draw.Canvas, p *plot.Plot) { s.draw(c, p, pen(i)) }))
	}
	l.X.apply(&p.X, xs, innerWidth-36)
	l.Y.apply(&p.Y, ys, chartHeight-10)
	p.Draw(draw.Crop(c, 0, 0, 0, -vg.Length(rows)*lineHeight-4))
}

func (s Series) draw(c draw.Canvas, p *plot.Plot, with pen) {
	x, y := p.Transforms(&c)
	var middle, lows, highs []vg.Point
	for _, pt := range s.Points {
		middle = append(middle, vg.Point{X: x(pt.X), Y: y(pt.Y)})
		lows = append(lows, vg.Point{X: x(pt.X), Y: y(pt.Y - pt.Margin)})
		highs = append(highs, vg.Point{X: x(pt.X), Y: y(pt.Y + pt.Margin)})
	}
	dense := len(middle) > denseSeries && !s.NoLine
	stride := 1
	if dense {
		stride = len(middle) / 7
		tint := with.colour()
		tint.A = 0x1a
		slices.Reverse(highs)
		c.FillPolygon(tint, slices.Concat(lows, highs))
	}
	if !s.NoLine && len(middle) > 1 {
		c.StrokeLines(with.line(), middle)
	}
	// Each series starts at its own offset, so that markers do not hide each other.
	for i := 3 * int(with) % stride; i < len(middle); i += stride {
		if !dense && s.Points[i].Margin > 0 {
			whisker(c, with.colour(), lows[i], highs[i], vg.Point{X: 2})
		}
		if !s.NoMarkers {
			with.mark(c, middle[i])
		}
	}
}

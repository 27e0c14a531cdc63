package figure

import (
	"math"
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

// Lines is a chart of curves or bars with intervals, under its legend.
type Lines struct {
	Title string
	X, Y  Axis
	// Series get their colour, dashes and marker from their place in the list. An
	// empty one is not shown but keeps its place, so that figures can match.
	Series []Series
	// BarWidth, if set, makes each point a bar that wide on X. Ticks belong at whole numbers then.
	BarWidth float64
}

// Series is one curve, its points in rising order of X.
type Series struct {
	Name   string
	Points []Point
	// NoLine suits measurements beside a model, and NoMarkers the model.
	NoLine, NoMarkers bool
	// Band draws the intervals as a band, however few the points are.
	Band bool
	// Reference draws a grey line, such as a bound. With NoLine, each point is a
	// level stroke nearly one unit of X wide.
	Reference bool
	// Style, counted from 1, stands in for the series' place.
	Style int
}

func (l Lines) penOf(series int) pen {
	if style := l.Series[series].Style; style > 0 {
		return pen(style - 1)
	}
	return pen(series)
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
		l.drawKey(c, e.series, left)
		c.FillText(lettering(textSize, text.XLeft, text.YCenter), left.Add(vg.Point{X: keyWidth + 3, Y: 1}), e.name)
	}

	l.Series = slices.Clone(l.Series)
	for i, s := range l.Series {
		l.Series[i].Points = slices.DeleteFunc(slices.Clone(s.Points), func(pt Point) bool { return !finite(pt.X, pt.Y, pt.Margin) })
	}
	p := plot.New()
	p.Add(&plotter.Grid{Horizontal: draw.LineStyle{Color: faint, Width: 0.4}}, plotFunc(l.drawSeries))
	xs, ys := l.spans()
	l.Y.FromZero = l.Y.FromZero || l.BarWidth > 0
	l.X.apply(&p.X, xs, innerWidth-36)
	l.Y.apply(&p.Y, ys, chartHeight-10)
	if l.BarWidth > 0 && xs.low < xs.high {
		p.X.Min, p.X.Max = math.Round(xs.low+0.05)-0.5, math.Round(xs.high-0.05)+0.5
	}
	p.Draw(draw.Crop(c, 0, 0, 0, -vg.Length(rows)*lineHeight-4))
}

func (l Lines) drawKey(c draw.Canvas, series int, left vg.Point) {
	s, with := l.Series[series], l.penOf(series)
	switch {
	case s.Reference:
		c.StrokeLine2(with.reference(), left.X, left.Y, left.X+keyWidth, left.Y)
	case l.BarWidth > 0:
		with.bar(c, vg.Rectangle{Min: left.Add(vg.Point{X: 8, Y: -3.5}), Max: left.Add(vg.Point{X: keyWidth, Y: 3.5})})
	default:
		if !s.NoLine {
			c.StrokeLine2(with.line(), left.X, left.Y, left.X+keyWidth, left.Y)
		}
		if !s.NoMarkers {
			with.mark(c, left.Add(vg.Point{X: keyWidth / 2}))
		}
	}
}

// strokeReach is how far a reference's level stroke goes to each side of its point.
const strokeReach = 0.44

func (l Lines) spans() (xs, ys span) {
	xs, ys = noSpan, noSpan
	for _, s := range l.Series {
		reach := l.BarWidth / 2
		if s.Reference && s.NoLine {
			reach = strokeReach
		}
		for _, pt := range s.Points {
			xs.cover(pt.X-reach, pt.X+reach)
			low, high := l.Y.Range.around(pt.Y, pt.Margin)
			if l.Y.Log && pt.Y > tiny && (low <= tiny || l.BarWidth > 0) {
				low = pt.Y / 2 // the interval, or the bar, runs off the axis's foot
			}
			ys.cover(low, high)
		}
	}
	return xs, ys
}

// placed holds a series' points on the canvas, and the ends of their intervals.
type placed struct{ middle, low, high []vg.Point }

func (l Lines) drawSeries(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	for i, s := range l.Series {
		var at placed
		for _, pt := range s.Points {
			low, high := l.Y.Range.around(pt.Y, pt.Margin)
			at.middle = append(at.middle, vg.Point{X: x(pt.X), Y: y(pt.Y)})
			at.low = append(at.low, vg.Point{X: x(pt.X), Y: y(max(low, p.Y.Min))})
			at.high = append(at.high, vg.Point{X: x(pt.X), Y: y(high)})
		}
		switch with := l.penOf(i); {
		case s.Reference && s.NoLine:
			for j, pt := range s.Points {
				c.StrokeLine2(with.reference(), x(pt.X-strokeReach), at.middle[j].Y, x(pt.X+strokeReach), at.middle[j].Y)
			}
		case s.Reference:
			c.StrokeLines(with.reference(), at.middle)
		case l.BarWidth > 0:
			for j, pt := range s.Points {
				foot, top := y(max(0, p.Y.Min)), at.middle[j].Y
				left, right := x(pt.X-l.BarWidth/2), x(pt.X+l.BarWidth/2)
				with.bar(c, vg.Rectangle{Min: vg.Point{X: left, Y: min(foot, top)}, Max: vg.Point{X: right, Y: max(foot, top)}})
				if pt.Margin > 0 {
					whisker(c, ink, at.low[j], at.high[j], vg.Point{X: min(2, (right-left)/3)})
				}
			}
		default:
			s.drawCurve(c, at, with)
		}
	}
}

func (s Series) drawCurve(c draw.Canvas, at placed, with pen) {
	dense := (len(at.middle) > denseSeries || s.Band) && !s.NoLine
	stride := 1
	if dense {
		stride = max(len(at.middle)/7, 1)
		tint := with.colour()
		tint.A = 0x1a
		slices.Reverse(at.high)
		c.FillPolygon(tint, slices.Concat(at.low, at.high))
	}
	if !s.NoLine && len(at.middle) > 1 {
		c.StrokeLines(with.line(), at.middle)
	}
	// Each series starts at its own offset, so that markers do not hide each other.
	for i := 3 * int(with) % stride; i < len(at.middle); i += stride {
		if !dense && s.Points[i].Margin > 0 {
			whisker(c, with.colour(), at.low[i], at.high[i], vg.Point{X: 2})
		}
		if !s.NoMarkers {
			with.mark(c, at.middle[i])
		}
	}
}

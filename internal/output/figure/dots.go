package figure

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const rowHeight = vg.Length(15)

// Dots shows one named value a row, each with its interval, measured from zero.
type Dots struct {
	Title string
	// Label names the quantity and its unit.
	Label string
	Range Range
	Rows  []Row
	// Bars draws bars in place of markers.
	Bars bool
}

// Row is Value ± Margin. A Value of NaN leaves the row empty.
type Row struct {
	Name          string
	Value, Margin float64
	// Series is the place in a Lines whose colour and marker the row takes.
	Series int
	// Reference makes it a grey stroke, as for a bound.
	Reference bool
}

func (d Dots) height() vg.Length {
	return titleHeight(d.Title) + vg.Length(max(len(d.Rows), 1))*rowHeight + 30
}

func (d Dots) draw(c draw.Canvas) {
	p := plot.New()
	p.Add(&plotter.Grid{Vertical: draw.LineStyle{Color: faint, Width: 0.4}}, plotFunc(d.drawRows))
	values := noSpan
	var names plot.ConstantTicks
	for i, r := range d.Rows {
		if finite(r.Value, r.Margin) {
			values.cover(d.Range.around(r.Value, r.Margin))
		}
		names = append(names, plot.Tick{Value: -float64(i), Label: fit(r.Name, 0.42*innerWidth)})
	}
	Axis{Label: d.Label, FromZero: true, Range: d.Range}.apply(&p.X, values, innerWidth)
	Axis{}.apply(&p.Y, noSpan, 0)
	p.Y.Min, p.Y.Max = 0.4-float64(max(len(d.Rows), 1)), 0.5
	p.Y.Tick.Marker, p.Y.Tick.Length, p.Y.Width, p.Y.Padding = names, 0, 0, 3
	p.Draw(drawTitle(c, d.Title))
}

func (d Dots) drawRows(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	c.StrokeLine2(draw.LineStyle{Color: ink, Width: 0.5}, x(0), c.Min.Y, x(0), c.Max.Y)
	for i, r := range d.Rows {
		if !finite(r.Value, r.Margin) {
			continue
		}
		at := func(value float64) vg.Point { return vg.Point{X: x(value), Y: y(-float64(i))} }
		with := pen(r.Series)
		if r.Reference {
			c.StrokeLines(pen(0).reference(), []vg.Point{at(r.Value).Sub(vg.Point{Y: 0.4 * rowHeight}), {X: x(r.Value), Y: c.Max.Y}})
			continue
		}
		if d.Bars {
			half, tint := vg.Point{Y: 0.3 * rowHeight}, with.colour()
			tint.A = 0x90
			paint(c, vg.Rectangle{Min: at(0).Sub(half), Max: at(r.Value).Add(half)}.Path(), tint, draw.LineStyle{Color: with.colour(), Width: 0.5})
		}
		low, high := d.Range.around(r.Value, r.Margin)
		if r.Margin > 0 {
			whisker(c, ink, at(low), at(high), vg.Point{Y: 2.5})
		}
		if !d.Bars {
			with.mark(c, at(r.Value))
		}
	}
}

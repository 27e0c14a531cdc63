package figure

import (
	"image/color"
	"math"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	textSize   = vg.Length(8)
	lineHeight = vg.Length(11)
	innerWidth = columnWidth - 2*margin
)

var (
	paper = color.White
	ink   = color.Gray{Y: 0x20}
	faint = color.Gray{Y: 0xe4}
)

// Colours after Okabe and Ito, which colour-blind readers can tell apart. The
// three lists differ in length, so that their combinations do not soon repeat.
var (
	colours = []color.NRGBA{
		{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0x22, 0x22, 0x22, 0xff},
		{0xcc, 0x79, 0xa7, 0xff}, {0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff},
	}
	dashes  = [][]vg.Length{nil, {5, 2}, {1.2, 1.5}, {6, 1.5, 1.2, 1.5}, {2.8, 2.8}}
	markers = []marker{
		{circle, true}, {square, false}, {triangle, true}, {diamond, false},
		{square, true}, {circle, false}, {diamond, true}, {triangle, false},
	}
)

// pen is how the i-th series of a figure looks.
type pen int

func (p pen) colour() color.NRGBA { return colours[int(p)%len(colours)] }

func (p pen) line() draw.LineStyle {
	return draw.LineStyle{Color: p.colour(), Width: 1, Dashes: dashes[int(p)%len(dashes)]}
}

func (p pen) mark(c draw.Canvas, at vg.Point) {
	m := markers[int(p)%len(markers)]
	var fill color.Color = paper
	if m.filled {
		fill = p.colour()
	}
	paint(c, m.shape.path(at, 2.1), fill, draw.LineStyle{Color: p.colour(), Width: 0.8})
}

func (p pen) reference() draw.LineStyle {
	return draw.LineStyle{Color: color.Gray{Y: 0x80}, Width: 1.3, Dashes: dashes[int(p)%len(dashes)]}
}

// hatches holds the slopes of the strokes that tell bars apart without colour.
var hatches = [][]vg.Length{nil, {1}, {-1}, {1, -1}, {0}}

func (p pen) bar(c draw.Canvas, r vg.Rectangle) {
	const gap = 4
	tint, edge := p.colour(), draw.LineStyle{Color: p.colour(), Width: 0.5}
	slopes := hatches[int(p)%len(hatches)]
	tint.A = 0xa0
	if slopes != nil {
		tint.A = 0x38
	}
	paint(c, r.Path(), paper, edge)
	paint(c, r.Path(), tint, edge)
	inside, width := draw.Canvas{Canvas: c.Canvas, Rectangle: r}, r.Size().X
	for _, slope := range slopes {
		for y := r.Min.Y - width; y < r.Max.Y+width; y += gap {
			c.StrokeLines(edge, inside.ClipLinesY([]vg.Point{{X: r.Min.X, Y: y}, {X: r.Max.X, Y: y + slope*width}})...)
		}
	}
}

// whisker draws an interval from a to b, with a cap across each end.
func whisker(c draw.Canvas, colour color.Color, a, b, halfCap vg.Point) {
	c.StrokeLines(draw.LineStyle{Color: colour, Width: 0.6},
		[]vg.Point{a, b}, []vg.Point{a.Sub(halfCap), a.Add(halfCap)}, []vg.Point{b.Sub(halfCap), b.Add(halfCap)})
}

type marker struct {
	shape  shape
	filled bool
}

// shape is a regular polygon. Its reach evens out how large the shapes look.
type shape struct {
	corners     int
	turn, reach float64
}

var (
	circle   = shape{reach: 1}
	square   = shape{4, math.Pi / 4, 1.25}
	diamond  = shape{4, 0, 1.3}
	triangle = shape{3, math.Pi / 2, 1.35}
)

func (s shape) path(centre vg.Point, radius vg.Length) vg.Path {
	var p vg.Path
	if s.corners == 0 {
		p.Move(centre.Add(vg.Point{X: radius}))
		p.Arc(centre, radius, 0, 2*math.Pi)
	}
	for i := range s.corners {
		corner := around(centre, radius*vg.Length(s.reach), s.turn+2*math.Pi*float64(i)/float64(s.corners))
		if i == 0 {
			p.Move(corner)
		} else {
			p.Line(corner)
		}
	}
	p.Close()
	return p
}

func around(centre vg.Point, radius vg.Length, angle float64) vg.Point {
	sin, cos := math.Sincos(angle)
	return centre.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(radius))
}

func paint(c draw.Canvas, p vg.Path, fill color.Color, outline draw.LineStyle) {
	c.SetColor(fill)
	c.Fill(p)
	c.SetLineStyle(outline)
	c.Stroke(p)
}

func lettering(size vg.Length, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{
		Color: ink, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		XAlign: x, YAlign: y, Handler: plot.DefaultTextHandler,
	}
}

func widthOf(s string) vg.Length { return lettering(textSize, 0, 0).Width(s) }

// fit makes s one line that XML and PDF can hold, no wider than room. It cuts from
// the middle, because labels tend to differ at their ends.
func fit(s string, room vg.Length) string {
	const longest = 120 // more letters than fit a column
	letters := []rune(strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) || r > 0xffff {
			return '?'
		}
		return r
	}, s))
	s = string(letters)
	for keep := min(len(letters), longest) / 2; keep > 0 && widthOf(s) > room; keep-- {
		s = string(letters[:keep]) + "…" + string(letters[len(letters)-keep+1:])
	}
	return s
}

func titleHeight(title string) vg.Length {
	if title == "" {
		return 0
	}
	return lineHeight + 2
}

// drawTitle returns the canvas that is left below the title.
func drawTitle(c draw.Canvas, title string) draw.Canvas {
	c.FillText(lettering(textSize, text.XCenter, text.YTop), vg.Point{X: c.Center().X, Y: c.Max.Y}, fit(title, innerWidth))
	return draw.Crop(c, 0, 0, 0, -titleHeight(title))
}

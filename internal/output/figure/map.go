package figure

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	mapHeight    = 68 * vg.Millimeter
	mapKeyHeight = 3*lineHeight + 4
	shades       = 12
	namedNodes   = 5 // those with the most hits
)

// Map draws a topology: darker nodes have more hits, and wider links more load.
type Map struct {
	Title string
	Nodes []Node
	Links []Link
	// MaxHits and MaxLoad end the two scales, so that maps can share them.
	MaxHits, MaxLoad int64
}

// Node is a node of a Map. Its Role gives its shape: "producer", "consumer" or "router".
type Node struct {
	Name, Role string
	Position   [2]float64
	Hits       int64
}

// Link joins two nodes, given by index. Load is in packets.
type Link struct {
	A, B int
	Load int64
}

func roleShape(role string) shape {
	switch role {
	case "producer":
		return square
	case "consumer":
		return triangle
	}
	return circle
}

// shade puts value on a square-root scale, since a few nodes and links take most
// of the traffic. Only zero gets shade 0.
func shade(value, most int64) int {
	if value <= 0 || most <= 0 {
		return 0
	}
	return min(shades, int(math.Ceil(shades*math.Sqrt(float64(value)/float64(most)))))
}

// heat darkens steadily from white through orange to deep red, so it reads in grey.
func heat(shade int) color.Color {
	stops := [][3]float64{{255, 255, 255}, {254, 217, 118}, {246, 130, 50}, {200, 30, 35}, {80, 0, 30}}
	at := float64(shade) / shades * float64(len(stops)-1)
	i := min(int(at), len(stops)-2)
	mix := func(k int) uint8 { return uint8(stops[i][k] + (at-float64(i))*(stops[i+1][k]-stops[i][k])) }
	return color.NRGBA{mix(0), mix(1), mix(2), 0xff}
}

func linkStyle(shade int, scale vg.Length) draw.LineStyle {
	t := float64(shade) / shades
	return draw.LineStyle{
		Color: color.NRGBA{uint8(190 - 160*t), uint8(196 - 126*t), uint8(204 - 84*t), 0xff},
		Width: 0.4*scale + vg.Length(2.2*t*t)*max(scale, 0.6),
	}
}

func (m Map) height() vg.Length { return titleHeight(m.Title) + mapHeight + mapKeyHeight }

func (m Map) draw(c draw.Canvas) {
	c = drawTitle(c, m.Title)
	scale := vg.Length(min(1, max(0.2, math.Sqrt(70/float64(len(m.Nodes))))))
	at := m.place(draw.Crop(c, 6, -6, mapKeyHeight+8, -8))

	// One path a shade keeps large maps small.
	var links [shades + 1]vg.Path
	for _, l := range m.Links {
		path := &links[shade(l.Load, m.MaxLoad)]
		path.Move(at[l.A])
		path.Line(at[l.B])
	}
	for s, path := range links {
		if len(path) > 0 {
			c.SetLineStyle(linkStyle(s, scale))
			c.Stroke(path)
		}
	}
	var nodes [shades + 2]vg.Path // the last layer holds producers, so that nothing hides them
	for i, n := range m.Nodes {
		s := shade(n.Hits, m.MaxHits)
		radius := 2.6*scale + 1.6*vg.Length(s)/shades
		if n.Role == "producer" && s == 0 {
			s, radius = shades+1, 2.8*max(scale, 0.6)
		}
		nodes[s] = append(nodes[s], roleShape(n.Role).path(at[i], radius)...)
	}
	for s, path := range nodes {
		if len(path) > 0 {
			paint(c, path, heat(s%(shades+1)), draw.LineStyle{Color: ink, Width: 0.45 * max(scale, vg.Length(s)/shades)})
		}
	}
	m.drawNames(c, at)
	m.drawKey(c, scale)
}

// place fits the nodes' positions to c, keeping their proportions.
func (m Map) place(c draw.Canvas) []vg.Point {
	xs, ys := noSpan, noSpan
	for _, n := range m.Nodes {
		xs.cover(n.Position[0], n.Position[0])
		ys.cover(n.Position[1], n.Position[1])
	}
	zoom := min(float64(c.Size().X)/(xs.high-xs.low), float64(c.Size().Y)/(ys.high-ys.low))
	if !finite(zoom) {
		zoom = 0
	}
	at := make([]vg.Point, len(m.Nodes))
	for i, n := range m.Nodes {
		at[i] = c.Center().Add(vg.Point{
			X: vg.Length(zoom * (n.Position[0] - (xs.low+xs.high)/2)),
			Y: vg.Length(zoom * (n.Position[1] - (ys.low+ys.high)/2)),
		})
	}
	return at
}

func (m Map) drawNames(c draw.Canvas, at []vg.Point) {
	order := make([]int, len(m.Nodes))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(m.Nodes[b].Hits, m.Nodes[a].Hits) })
	style := lettering(textSize-1.5, text.XLeft, text.YBottom)
	var taken []vg.Rectangle
	for _, i := range order[:min(namedNodes, len(order))] {
		name := fit(m.Nodes[i].Name, innerWidth/3)
		size := vg.Point{X: style.Width(name), Y: textSize - 1}
		corner := vg.Point{X: min(at[i].X+4, c.Max.X-size.X), Y: at[i].Y + 3}
		box := vg.Rectangle{Min: corner, Max: corner.Add(size)}
		overlaps := func(r vg.Rectangle) bool {
			return r.Min.X < box.Max.X && box.Min.X < r.Max.X && r.Min.Y < box.Max.Y && box.Min.Y < r.Max.Y
		}
		if m.Nodes[i].Hits == 0 || slices.ContainsFunc(taken, overlaps) {
			continue
		}
		taken = append(taken, box)
		c.SetColor(color.NRGBA{0xff, 0xff, 0xff, 0xc0})
		c.Fill(box.Path())
		c.FillText(style, corner, name)
	}
}

func (m Map) drawKey(c draw.Canvas, scale vg.Length) {
	const step = vg.Length(44)
	style := lettering(textSize-1, text.XLeft, text.YCenter)
	outline := draw.LineStyle{Color: ink, Width: 0.45}
	cell := func(row, column int) vg.Point {
		return vg.Point{X: c.Min.X + vg.Length(column)*step + 10*vg.Length(min(column, 1)), Y: c.Min.Y + (2.5-vg.Length(row))*lineHeight}
	}
	write := func(at vg.Point, indent vg.Length, s string) { c.FillText(style, at.Add(vg.Point{X: indent, Y: 1}), s) }
	write(cell(0, 0), 0, "Hits")
	write(cell(1, 0), 0, "Load (packets)")
	for i, share := range []float64{0, 1.0 / 9, 4.0 / 9, 1} {
		hits, load := int64(share*float64(m.MaxHits)), int64(share*float64(m.MaxLoad))
		paint(c, circle.path(cell(0, i+1).Add(vg.Point{X: 5}), 3), heat(shade(hits, m.MaxHits)), outline)
		write(cell(0, i+1), 12, short(hits))
		c.StrokeLines(linkStyle(shade(load, m.MaxLoad), scale), []vg.Point{cell(1, i+1), cell(1, i+1).Add(vg.Point{X: 10})})
		write(cell(1, i+1), 12, short(load))
	}
	for i, role := range []string{"router", "producer", "consumer"} {
		paint(c, roleShape(role).path(cell(2, i+1).Add(vg.Point{X: 5}), 2.6), paper, outline)
		write(cell(2, i+1), 12, role)
	}
}

// short writes a count to three figures: 12.3k.
func short(n int64) string {
	value, prefixes := float64(n), []string{"", "k", "M", "G", "T"}
	for value >= 999.5 && len(prefixes) > 1 {
		value, prefixes = value/1000, prefixes[1:]
	}
	return strconv.FormatFloat(value, 'g', 3, 64) + prefixes[0]
}

package figure

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Axis describes one axis of a chart. Its range comes from the data.
type Axis struct {
	// Label names the quantity and its unit: "Delay (ms)".
	Label string
	// Log is ignored where the data reach zero, or span less than a decade.
	Log      bool
	FromZero bool
	// Ticks, in rising order, replace the automatic ones. Labels that would
	// collide are left out.
	Ticks []Tick
}

// Tick is a labelled place on an axis.
type Tick struct {
	Value float64
	Label string
}

// span is the range of some values. It starts as noSpan.
type span struct{ low, high float64 }

// tiny counts as zero: below it, labels outgrow the figure.
const tiny = 1e-12

var noSpan = span{math.Inf(1), math.Inf(-1)}

func (s *span) cover(value, margin float64) {
	s.low, s.high = min(s.low, value-margin), max(s.high, value+margin)
}

func finite(values ...float64) bool {
	for _, v := range values {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return false
		}
	}
	return true
}

// apply sets out to show s on an axis of about the given length.
func (a Axis) apply(out *plot.Axis, s span, length vg.Length) {
	out.Label.Text = fit(a.Label, length)
	out.Label.TextStyle.Font = lettering(textSize, 0, 0).Font
	out.Tick.Label.Font = lettering(textSize-0.5, 0, 0).Font
	out.Label.Padding, out.Padding, out.Tick.Length = 3, 0, 3
	out.Width, out.Tick.Width = 0.5, 0.5
	if s.low > s.high {
		s = span{0, 1}
	}
	if a.Log && s.low > tiny && s.high >= 10*s.low {
		air := math.Pow(s.high/s.low, 0.04)
		out.Min, out.Max = s.low/air, s.high*air
		out.Scale, out.Tick.Marker = plot.LogScale{}, plot.LogTicks{Prec: -1}
	} else {
		out.Min, out.Max = a.linearRange(s)
		out.Tick.Marker = plot.TickerFunc(roundTicks)
	}
	if len(a.Ticks) > 0 {
		out.Tick.Marker = a.spacedTicks(out, length)
	}
}

func (a Axis) linearRange(s span) (low, high float64) {
	if a.FromZero {
		s.cover(0, 0)
	}
	air := 0.04 * (s.high - s.low)
	if len(a.Ticks) > 0 {
		air *= 2
	}
	if size := math.Abs(s.high); air <= 1e-9*size+tiny {
		air = max(0.1*size, 0.01)
	}
	if a.FromZero && s.low == 0 {
		return 0, s.high + air
	}
	return s.low - air, s.high + air
}

func (a Axis) spacedTicks(out *plot.Axis, length vg.Length) plot.ConstantTicks {
	var ticks plot.ConstantTicks
	free := vg.Length(math.Inf(-1))
	for _, t := range a.Ticks {
		if t.Value < out.Min || t.Value > out.Max {
			continue
		}
		label := fit(t.Label, max(length/vg.Length(len(a.Ticks))-4, 36))
		centre, half := length*vg.Length(out.Norm(t.Value)), widthOf(label)/2
		if centre-half < free {
			label = ""
		} else {
			free = centre + half + 2
		}
		ticks = append(ticks, plot.Tick{Value: t.Value, Label: label})
	}
	return ticks
}

// roundTicks steps by 1, 2 or 5 times a power of ten. The library's own choice
// often gives three labels at odd values.
func roundTicks(low, high float64) []plot.Tick {
	const most = 7
	step := math.Pow(10, math.Floor(math.Log10((high-low)/most)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > most {
			step *= factor
		}
	}
	decimals := max(0, int(-math.Floor(math.Log10(step)+1e-9)))
	var ticks []plot.Tick
	for i := int64(math.Ceil(low / step)); float64(i)*step <= high; i++ {
		value := float64(i) * step
		label := strconv.FormatFloat(value, 'f', decimals, 64)
		if step >= 1e5 {
			label = strconv.FormatFloat(value, 'g', -1, 64)
		}
		ticks = append(ticks, plot.Tick{Value: value, Label: label})
	}
	return ticks
}

// plotFunc lets a function draw in a plot's data area.
type plotFunc func(draw.Canvas, *plot.Plot)

func (f plotFunc) Plot(c draw.Canvas, p *plot.Plot) { f(c, p) }

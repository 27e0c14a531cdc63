package figure

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Axis describes one axis of a chart. Its range comes from the data.
type Axis struct {
	// Label names the quantity and its unit: "Delay (ms)".
	Label string
	// Log is ignored where a value is zero or less.
	Log      bool
	FromZero bool
	// Range cuts intervals off at what the quantity can be.
	Range Range
	// Ticks, in rising order, replace the automatic ones. Labels that would
	// collide are left out.
	Ticks []Tick
}

// Tick is a labelled place on an axis.
type Tick struct {
	Value float64
	Label string
}

// Range holds the values that a quantity can have. The zero Range holds all.
type Range struct{ Low, High float64 }

// around returns value ± margin, as far as the range and the value allow.
func (r Range) around(value, margin float64) (low, high float64) {
	low, high = value-margin, value+margin
	if r == (Range{}) {
		return low, high
	}
	return min(value, max(low, r.Low)), max(value, min(high, r.High))
}

// span is the range of some values. It starts as noSpan.
type span struct{ low, high float64 }

// tiny counts as zero: below it, labels outgrow the figure.
const tiny = 1e-12

var noSpan = span{math.Inf(1), math.Inf(-1)}

func (s *span) cover(low, high float64) { s.low, s.high = min(s.low, low), max(s.high, high) }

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
	out.Min, out.Max = a.linearRange(s)
	out.Tick.Marker = plot.TickerFunc(a.possibleTicks)
	if a.Log && s.low > tiny {
		air := max(math.Pow(s.high/s.low, 0.04), 1.05)
		out.Min, out.Max, out.Scale = s.low/air, s.high*air, plot.LogScale{}
		if s.high >= 10*s.low {
			out.Tick.Marker = plot.TickerFunc(logTicks)
		}
	}
	if len(a.Ticks) > 0 {
		out.Tick.Marker = a.spacedTicks(out, length)
	}
}

// logTicks labels the powers of ten, and their doubles and fivefolds too where those are too few to read a scale by.
func logTicks(low, high float64) (ticks []plot.Tick) {
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power++ {
		for digit := 1; digit < 10; digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(power)}
			if digit == 1 || (high < 100*low && (digit == 2 || digit == 5)) {
				tick.Label = strconv.FormatFloat(tick.Value, 'g', 6, 64)
			}
			if tick.Value >= low && tick.Value <= high {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

// possibleTicks leaves the air at an axis's ends without a label such as 101 %.
func (a Axis) possibleTicks(low, high float64) []plot.Tick {
	return slices.DeleteFunc(roundTicks(low, high), func(t plot.Tick) bool {
		return a.Range != Range{} && (t.Value < a.Range.Low-tiny || t.Value > a.Range.High+tiny)
	})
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

// spacedTicks sets labels on two lines in turn where one line would cut them short.
func (a Axis) spacedTicks(out *plot.Axis, length vg.Length) plot.ConstantTicks {
	const fewest = 36 // room for "100 objects" to keep its number
	room, lines := length/vg.Length(len(a.Ticks))-4, 1
	if slices.ContainsFunc(a.Ticks, func(t Tick) bool { return widthOf(t.Label) > max(room, fewest) }) && len(a.Ticks) > 2 {
		room, lines = 2*room+4, 2
	}
	var ticks plot.ConstantTicks
	free := slices.Repeat([]vg.Length{vg.Length(math.Inf(-1))}, lines)
	for i, t := range a.Ticks {
		if t.Value < out.Min || t.Value > out.Max {
			continue
		}
		label, line := fit(t.Label, max(room, fewest)), i%lines
		centre, half := length*vg.Length(out.Norm(t.Value)), widthOf(label)/2
		if centre-half < free[line] {
			label = ""
		} else {
			label, free[line] = strings.Repeat(" \n", line)+label, centre+half+2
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

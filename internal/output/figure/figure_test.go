package figure

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"image/color"
	"io"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// textsOf parses an SVG strictly, and returns its labels.
func textsOf(svg []byte) ([]string, error) {
	var texts []string
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts, nil
		}
		if err != nil {
			return nil, err
		}
		if data, ok := token.(xml.CharData); ok {
			texts = append(texts, string(data))
		}
	}
}

func named(name string) []Figure {
	return []Figure{
		Lines{Series: []Series{{Name: name, Points: []Point{{1, 2, 0.5}, {2, 3, 0}}}}},
		Lines{BarWidth: 0.5, X: Axis{Ticks: []Tick{{0, name}}}, Series: []Series{{Points: []Point{{0, 2, 0.5}}, Style: 4}}},
		Dots{Rows: []Row{{Name: name, Value: -1, Margin: 2}}},
		Map{Nodes: []Node{{Name: name, Hits: 1}}, MaxHits: 1},
	}
}

func TestNamesStayText(t *testing.T) {
	for name, want := range map[string]string{"</text><script>": "</text><script>", "a\x00\nb😀": "a??b?", "$x^2$ &amp;": "$x^2$ &amp;"} {
		for _, f := range named(name) {
			svg, err := Save(t.TempDir(), "f", f)
			if err != nil {
				t.Fatal(err)
			}
			if texts, err := textsOf(svg); err != nil || !slices.Contains(texts, want) {
				t.Errorf("%T with %q: %v, %q", f, name, err, texts)
			}
		}
	}
}

func TestPDFHoldsLettersBeyondASCII(t *testing.T) {
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("no pdftotext on the PATH")
	}
	const name = `Zürich (α\ ± Łódź`
	dir := t.TempDir()
	if _, err := Save(dir, "f", named(name)[0]); err != nil {
		t.Fatal(err)
	}
	if out, err := exec.Command("pdftotext", filepath.Join(dir, "f.pdf"), "-").CombinedOutput(); err != nil || !strings.Contains(string(out), name) {
		t.Errorf("%v: %s", err, out)
	}
}

func TestAnyValuesCanBeDrawn(t *testing.T) {
	value := rapid.OneOf(rapid.Float64Range(-1e15, 1e15), rapid.SampledFrom([]float64{0, 1, 1 + 1e-15, 5e-324, math.NaN(), math.Inf(1)}))
	rapid.Check(t, func(t *rapid.T) {
		axis := Axis{Log: rapid.Bool().Draw(t, "log"), FromZero: rapid.Bool().Draw(t, "zero")}
		var points []Point
		var rows []Row
		for range rapid.IntRange(0, 3).Draw(t, "points") {
			p := Point{value.Draw(t, "x"), value.Draw(t, "y"), math.Abs(value.Draw(t, "margin"))}
			points, rows = append(points, p), append(rows, Row{Value: p.Y, Margin: p.Margin})
		}
		if rapid.Bool().Draw(t, "range") {
			axis.Range = Range{High: 100}
		}
		lines := Lines{X: axis, Y: axis, Series: []Series{{Points: points, Band: rapid.Bool().Draw(t, "band")}, {Points: points, Reference: true}}}
		bars := Lines{Y: axis, BarWidth: 0.4, Series: []Series{{Style: 2}, {Reference: true, NoLine: true}}}
		for i, p := range points {
			bars.Series[i%2].Points = append(bars.Series[i%2].Points, Point{float64(i), p.Y, p.Margin})
		}
		for _, f := range []Figure{lines, bars, Dots{Rows: rows, Bars: true}} {
			var svg bytes.Buffer
			if err := render(&svg, newSVG(columnWidth, f.height()), f); err != nil || strings.Contains(svg.String(), "NaN") || strings.Contains(svg.String(), "Inf") {
				t.Fatalf("%v\n%s", err, &svg)
			}
		}
	})
}

func labelsOf(t *testing.T, f Figure) []string {
	t.Helper()
	svg, err := Save(t.TempDir(), "f", f)
	texts, parsing := textsOf(svg)
	if err = errors.Join(err, parsing); err != nil {
		t.Fatal(err)
	}
	return strings.Fields(strings.Join(texts, " "))
}

func TestIntervalsStopAtTheRange(t *testing.T) {
	percent := Range{High: 100}
	for _, f := range []Figure{
		Lines{X: Axis{Ticks: []Tick{{1, "x"}}}, Y: Axis{Range: percent}, Series: []Series{{Points: []Point{{1, 30, 90}}}}},
		Dots{Range: percent, Rows: []Row{{Name: "x", Value: 30, Margin: 90}}},
	} {
		if got := strings.Join(slices.Sorted(slices.Values(labelsOf(t, f))), " "); got != "0 100 20 40 60 80 x" {
			t.Errorf("%T has the labels %s", f, got)
		}
	}
}

func TestLongTicksStayWhole(t *testing.T) {
	names := []string{"Geant2012", "Garr201201", "WideJpn", "barabasi-albert", "Rocketfuel1221", "Surfnet2010"}
	bars := Lines{BarWidth: 0.8, Series: []Series{{}}}
	for i, name := range names {
		bars.X.Ticks, bars.Series[0].Points = append(bars.X.Ticks, Tick{float64(i), name}), append(bars.Series[0].Points, Point{X: float64(i), Y: 1})
	}
	got := labelsOf(t, bars)
	if slices.ContainsFunc(names, func(name string) bool { return !slices.Contains(got, name) }) {
		t.Errorf("the labels are %q", got)
	}
}

func TestSeriesDifferWithoutColour(t *testing.T) {
	seen := map[string]bool{}
	for p := range pen(40) {
		look := fmt.Sprint(p.line().Dashes, markers[int(p)%len(markers)])
		if seen[look] {
			t.Errorf("series %d looks like an earlier one", p)
		}
		seen[look] = true
	}
	for s := range shades {
		if grey := func(s int) uint8 { return color.GrayModel.Convert(heat(s)).(color.Gray).Y }; grey(s+1) >= grey(s) {
			t.Errorf("shade %d is no darker than shade %d", s+1, s)
		}
	}
}

func TestAShortLogAxisHasSeveralLabels(t *testing.T) {
	for want, span := range map[string][2]float64{"20 50 100 200": {15, 220}, "0.2 0.5 1 2": {0.15, 2.2}, "1 10 100": {0.9, 200}} {
		var labels []string
		for _, tick := range logTicks(span[0], span[1]) {
			if tick.Label != "" {
				labels = append(labels, tick.Label)
			}
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("%v is labelled %s, want %s", span, got, want)
		}
	}
}

func TestRoundTicks(t *testing.T) {
	for want, s := range map[string]span{"0 10 20 30 40": {0, 43}, "-0.2 0.0 0.2 0.4 0.6": {-0.3, 0.7}, "3.52 3.53 3.54 3.55": {3.511, 3.556}} {
		var labels []string
		for _, tick := range roundTicks(s.low, s.high) {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("%v: got %s, want %s", s, got, want)
		}
	}
}

func TestLayoutUnfoldsAGrid(t *testing.T) {
	for _, side := range []int{6, 40} { // with all pairs, and with pivots
		var links []Link
		for i := range side * side {
			if i%side > 0 {
				links = append(links, Link{A: i - 1, B: i})
			}
			if i >= side {
				links = append(links, Link{A: i - side, B: i})
			}
		}
		at := Layout(side*side, links)
		apart := func(a, b int) float64 { return math.Hypot(at[a][0]-at[b][0], at[a][1]-at[b][1]) }
		for _, l := range links {
			if apart(l.A, l.B) > 3 {
				t.Fatalf("side %d: link %v is %.1f long", side, l, apart(l.A, l.B))
			}
		}
		if diagonal := min(apart(0, side*side-1), apart(side-1, side*side-side)); diagonal < 1.4*float64(side-1) {
			t.Errorf("side %d: a diagonal is only %.1f long", side, diagonal)
		}
		if !slices.Equal(at, Layout(side*side, links)) {
			t.Errorf("side %d: a second layout differs", side)
		}
	}
}

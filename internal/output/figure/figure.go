// Package figure draws charts and topology maps as SVG and PDF, one column of a
// paper wide. Nothing in them is told apart by colour alone.
package figure

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	columnWidth = 85 * vg.Millimeter
	margin      = vg.Length(4)
)

// Figure is a Lines, a Dots or a Map.
type Figure interface {
	height() vg.Length
	draw(draw.Canvas)
}

// Save writes f to dir as name.svg and name.pdf, and returns the SVG, which can
// also stand inside an HTML page.
func Save(dir, name string, f Figure) ([]byte, error) {
	var svg, pdf bytes.Buffer
	if err := render(&svg, newSVG(columnWidth, f.height()+2*margin), f); err != nil {
		return nil, fmt.Errorf("drawing %s.svg: %w", name, err)
	}
	if err := render(&pdf, newPDF(columnWidth, f.height()+2*margin), f); err != nil {
		return nil, fmt.Errorf("drawing %s.pdf: %w", name, err)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	if err := os.WriteFile(filepath.Join(dir, name+".svg"), svg.Bytes(), 0o666); err != nil {
		return nil, err
	}
	return svg.Bytes(), os.WriteFile(filepath.Join(dir, name+".pdf"), pdf.Bytes(), 0o666)
}

func render(out *bytes.Buffer, canvas vg.CanvasWriterTo, f Figure) error {
	c := draw.New(canvas)
	c.SetColor(paper)
	c.Fill(c.Path())
	f.draw(draw.Crop(c, margin, -margin, margin, -margin))
	_, err := canvas.WriteTo(out)
	return err
}

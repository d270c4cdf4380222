// Package chart draws step charts as SVG that stands alone or inside a page.
//
// It takes the place of gonum/plot, whose fonts and formula parser are set up
// when the program starts, and so would slow down every solve.
package chart

import (
	"encoding/xml"
	"fmt"
	"strings"
)

// The layout, in SVG units.
const (
	fontSize     = 13
	leftMargin   = 64
	rightMargin  = 18
	bottomMargin = 46
	lineHeight   = 20
	tickLength   = 4
	// swatchWidth is long enough to show a whole period of every dash pattern.
	swatchWidth = 30
	// glyphWidth is a generous mean width of a character, for laying out text without font metrics.
	glyphWidth = 7.2
)

// Okabe and Ito's colours suit colour-blind readers; the dashes suit grey print.
var (
	colours = [...]string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"}
	dashes  = [...]string{"none", "7 3", "2 2.5", "9 3 2 3", "12 5"}
)

// Point is a place in the units of the axes.
type Point struct{ X, Y float64 }

// Series is one curve. It keeps each point's Y until the next point's X.
type Series struct {
	// Name puts the curve in the legend, if it is not empty.
	Name   string
	Points []Point
	// Style picks the colour and dashes.
	Style int
	// Marked adds a dot at the last point.
	Marked bool
}

// Chart is a set of curves on one pair of axes. Points outside the axes are drawn at their edge.
type Chart struct {
	// Title is drawn above the chart, if it is not empty. Description is for screen readers.
	Title, Description string
	Width, Height      float64
	X, Y               Axis
	Series             []Series
}

// SVG returns the chart as an svg element. It holds no ids, so a page can hold many.
func (c *Chart) SVG() string {
	d := drawing{Chart: c, right: c.Width - rightMargin, bottom: c.Height - bottomMargin}
	d.printf(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %[1]g %[2]g" width="%[1]g" height="%[2]g" role="img" `+
		`font-family="Helvetica, Arial, sans-serif" font-size="%d">`, c.Width, c.Height, fontSize)
	d.printf(`<title>%s</title>`, escape(c.Description))
	d.printf(`<rect width="%g" height="%g" fill="#fff"/>`, c.Width, c.Height)
	d.heading()
	d.axes()
	for i := range c.Series {
		d.curve(c.Series[len(c.Series)-1-i]) // The first series ends up on top.
	}
	d.printf(`</svg>`)
	return d.out.String()
}

// drawing is a chart being written. Its plot area spans leftMargin to right, and top to bottom.
type drawing struct {
	*Chart
	out                strings.Builder
	right, top, bottom float64
}

func (d *drawing) printf(format string, args ...any) { fmt.Fprintf(&d.out, format+"\n", args...) }

func (d *drawing) x(v float64) float64 { return leftMargin + d.X.fraction(v)*(d.right-leftMargin) }
func (d *drawing) y(v float64) float64 { return d.bottom - d.Y.fraction(v)*(d.bottom-d.top) }

// heading writes the title and the legend, and leaves top below them.
func (d *drawing) heading() {
	if d.Title != "" {
		d.top += lineHeight
		title := shorten(d.Title, int((d.right-leftMargin)/glyphWidth))
		d.printf(`<text x="%d" y="%g" font-weight="bold">%s</text>`, leftMargin, d.top-tickLength, escape(title))
	}
	x := d.right
	for _, s := range d.Series {
		if s.Name == "" {
			continue
		}
		width := swatchWidth + glyphWidth*float64(len([]rune(s.Name))+3)
		if x+width > d.Width {
			x, d.top = leftMargin, d.top+lineHeight
		}
		middle := d.top - lineHeight/2 + 1
		d.printf(`<path d="M%.1f %gh%d" %s/>`, x, middle, swatchWidth, s.stroke())
		d.printf(`<text x="%.1f" y="%g">%s</text>`, x+swatchWidth+5, middle+fontSize/3, escape(s.Name))
		x += width
	}
	d.top += lineHeight / 2
}

func (d *drawing) axes() {
	for _, t := range d.X.ticks {
		x := d.x(t.value)
		d.printf(`<path d="M%.1f %gV%g" stroke="#e2e2e2"/>`, x, d.top, d.bottom+tickLength)
		d.printf(`<text x="%.1f" y="%g" text-anchor="middle">%s</text>`, x, d.bottom+tickLength+fontSize+1, t.label)
	}
	for _, t := range d.Y.ticks {
		y := d.y(t.value)
		d.printf(`<path d="M%d %.1fH%g" stroke="#e2e2e2"/>`, leftMargin-tickLength, y, d.right)
		d.printf(`<text x="%d" y="%.1f" text-anchor="end">%s</text>`, leftMargin-2*tickLength, y+fontSize/3, t.label)
	}
	d.printf(`<path d="M%d %gV%gH%g" fill="none" stroke="#222"/>`, leftMargin, d.top, d.bottom, d.right)
	d.printf(`<text x="%g" y="%g" text-anchor="middle">%s</text>`, (leftMargin+d.right)/2, d.Height-2*tickLength, escape(d.X.label))
	d.printf(`<text transform="translate(%d %g) rotate(-90)" text-anchor="middle">%s</text>`,
		fontSize, (d.top+d.bottom)/2, escape(d.Y.label))
}

func (d *drawing) curve(s Series) {
	if len(s.Points) == 0 {
		return
	}
	var path strings.Builder
	fmt.Fprintf(&path, "M%.1f %.1f", d.x(s.Points[0].X), d.y(s.Points[0].Y))
	previous := ""
	for _, p := range s.Points[1:] {
		if step := fmt.Sprintf("H%.1fV%.1f", d.x(p.X), d.y(p.Y)); step != previous {
			path.WriteString(step)
			previous = step
		}
	}
	d.printf(`<path d="%s" %s/>`, path.String(), s.stroke())
	if last := s.Points[len(s.Points)-1]; s.Marked {
		d.printf(`<circle cx="%.1f" cy="%.1f" r="3" fill="%s"/>`, d.x(last.X), d.y(last.Y), s.colour())
	}
}

func (s Series) colour() string { return colours[s.Style%len(colours)] }

func (s Series) stroke() string {
	return fmt.Sprintf(`fill="none" stroke="%s" stroke-width="2" stroke-dasharray="%s"`, s.colour(), dashes[s.Style%len(dashes)])
}

// shorten keeps the end of text, which is the telling part of a path.
func shorten(text string, limit int) string {
	if runes := []rune(text); len(runes) > limit {
		return "…" + string(runes[len(runes)-limit+1:])
	}
	return text
}

func escape(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // A Builder never fails.
	return b.String()
}

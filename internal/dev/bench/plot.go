package main

import (
	"bufio"
	"errors"
	"fmt"
	"html"
	"math"
	"slices"
)

const (
	panelWidth, panelHeight = 300, 200
	panelTop, panelMargin   = 40, 70
)

var seriesColours = []string{"#0072b2", "#d55e00", "#009e73"}

// An axis is logarithmic, from one power of ten to another.
type axis struct{ low, high float64 }

func axisOf(rows []row, value func(row) float64) axis {
	a := axis{math.Inf(1), math.Inf(-1)}
	for _, r := range rows {
		power := math.Log10(value(r))
		a.low, a.high = min(a.low, math.Floor(power)), max(a.high, math.Ceil(power))
	}
	a.high = max(a.high, a.low+1)
	return a
}

// at returns where a power of ten lies, from 0 to 1.
func (a axis) at(power float64) float64 { return (power - a.low) / (a.high - a.low) }

// writePlot draws time and memory against the number of rules.
func writePlot(path string, rows []row) error {
	rows = slices.DeleteFunc(rows, func(r row) bool { return r.series == "" })
	if len(rows) == 0 {
		return errors.New("-plot needs the growth workloads")
	}
	var series []string
	for _, r := range rows {
		if !slices.Contains(series, r.series) {
			series = append(series, r.series)
		}
	}
	return writeFile(path, func(w *bufio.Writer) {
		fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="12">`+"\n",
			2*(panelWidth+panelMargin)+panelMargin/2, panelTop+panelHeight+50)
		w.WriteString(`<rect width="100%" height="100%" fill="white"/>` + "\n")
		drawPanel(w, panelMargin, "seconds", rows, series, func(r row) float64 { return r.time.Seconds() })
		if rows[0].memory > 0 {
			drawPanel(w, panelWidth+2*panelMargin, "peak memory, MB", rows, series, func(r row) float64 { return float64(r.memory) / 1e6 })
		}
		w.WriteString("</svg>\n")
	})
}

func drawPanel(w *bufio.Writer, left float64, title string, rows []row, series []string, value func(row) float64) {
	across, up := axisOf(rows, func(r row) float64 { return float64(r.rules) }), axisOf(rows, value)
	x := func(power float64) float64 { return left + panelWidth*across.at(power) }
	y := func(power float64) float64 { return panelTop + panelHeight*(1-up.at(power)) }
	text := func(x, y float64, anchor, colour, text string) {
		fmt.Fprintf(w, `<text x="%.0f" y="%.0f" text-anchor="%s" fill="%s">%s</text>`+"\n", x, y, anchor, colour, html.EscapeString(text))
	}
	text(left, panelTop-14, "start", "black", title)
	text(left+panelWidth/2, y(up.low)+38, "middle", "black", "rules")
	for power := across.low; power <= across.high; power++ {
		fmt.Fprintf(w, `<path d="M%.0f %dv%d" stroke="#ddd"/>`+"\n", x(power), panelTop, panelHeight)
		text(x(power), y(up.low)+18, "middle", "#555", shortCount(int(math.Pow10(int(power)))))
	}
	for power := up.low; power <= up.high; power++ {
		fmt.Fprintf(w, `<path d="M%.0f %.0fh%d" stroke="#ddd"/>`+"\n", left, y(power), panelWidth)
		text(left-6, y(power)+4, "end", "#555", fmt.Sprint(math.Pow10(int(power))))
	}
	for i, name := range series {
		colour, points := seriesColours[i%len(seriesColours)], ""
		for _, r := range rows {
			if r.series == name {
				px, py := x(math.Log10(float64(r.rules))), y(math.Log10(value(r)))
				points += fmt.Sprintf("%.1f,%.1f ", px, py)
				fmt.Fprintf(w, `<circle cx="%.1f" cy="%.1f" r="3" fill="%s"/>`+"\n", px, py, colour)
			}
		}
		fmt.Fprintf(w, `<polyline points="%s" fill="none" stroke="%s" stroke-width="2"/>`+"\n", points, colour)
		text(left+8, float64(panelTop+18+16*i), "start", colour, name)
	}
}

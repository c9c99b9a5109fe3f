package draw

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/moiety-crn/moiety/reports/internal/doc"
)

const sketchRows = 14

// Sketch draws the plot in lines of text that are no longer than width, or none if
// that is too narrow. A mark is the first letter of its label, or the next that is free.
func (p Plot) Sketch(width int) []string {
	const narrowest = 30
	xs, ys := p.coordinates()
	if len(xs) == 0 || width < narrowest {
		return nil
	}
	x, y := p.X.scale(xs), p.Y.scale(ys)
	top, bottom := shortNumber(y.high), shortNumber(y.low)
	margin := max(len(top), len(bottom))
	columns := width - margin - len(" |")
	grid := make([][]rune, sketchRows)
	for i := range grid {
		grid[i] = slices.Repeat([]rune{' '}, columns)
	}
	put := func(across, up float64, symbol rune) {
		if up > -0.5/sketchRows && across >= 0 {
			grid[int(math.Round((1-min(max(up, 0), 1))*(sketchRows-1)))][int(math.Round(min(across, 1)*float64(columns-1)))] = symbol
		}
	}
	var legend []string
	list := func(symbol rune, label string) {
		if entry := string(symbol) + " " + label; label != "" && !slices.Contains(legend, entry) {
			legend = append(legend, entry)
		}
	}
	for _, l := range p.Lines {
		for _, piece := range p.pieces(l) {
			for k := 1; k < len(piece); k++ {
				x0, y0, x1, y1 := x.share(piece[k-1].X), y.share(piece[k-1].Y), x.share(piece[k].X), y.share(piece[k].Y)
				steps := math.Ceil(min(200, 2*max(1, math.Abs(x1-x0)*float64(columns), math.Abs(y1-y0)*sketchRows)))
				for step := 0.0; step <= steps; step++ {
					put(x0+(x1-x0)*step/steps, y0+(y1-y0)*step/steps, l.symbol())
				}
			}
		}
		list(l.symbol(), l.Label)
	}
	letters := map[string]rune{}
	for _, mark := range p.Marks {
		if !p.shows(mark.X, mark.Y) {
			continue
		}
		for _, letter := range strings.ToUpper(mark.Label) + "+" {
			if letters[mark.Label] == 0 && !slices.ContainsFunc(legend, func(entry string) bool { return []rune(entry)[0] == letter }) {
				letters[mark.Label] = letter
			}
		}
		put(x.share(mark.X), y.share(mark.Y), letters[mark.Label])
		list(letters[mark.Label], mark.Label)
	}
	lines := []string{doc.Shorten(y.title(), width-1)}
	for i, row := range grid {
		label := map[int]string{0: top, sketchRows - 1: bottom}[i]
		lines = append(lines, strings.TrimRight(strings.Repeat(" ", margin-len(label))+label+" │"+string(row), " "))
	}
	left, right := shortNumber(x.low), shortNumber(x.high)
	title := doc.Shorten(x.title(), max(1, columns-len(left)-len(right)-3))
	gap := max(2, columns-len(left)-len(right)-utf8.RuneCountInString(title))
	indent := strings.Repeat(" ", margin+1)
	lines = append(lines, indent+"└"+strings.Repeat("─", columns), indent+" "+left+strings.Repeat(" ", gap/2)+title+strings.Repeat(" ", gap-gap/2)+right)
	for k, entry := range legend {
		if last := &lines[len(lines)-1]; k > 0 && utf8.RuneCountInString(*last+"   "+entry) <= width {
			*last += "   " + entry
		} else {
			lines = append(lines, entry)
		}
	}
	return lines
}

func (l Line) symbol() rune {
	switch {
	case l.Guide:
		return '┊'
	case !l.Dashed:
		return '•'
	case l.Colour == 0:
		return '·'
	}
	return '?'
}

// share returns how far along its axis a value is, from 0 to 1.
func (s scale) share(value float64) float64 {
	if s.Log {
		return math.Log(value/s.low) / math.Log(s.high/s.low)
	}
	return (value - s.low) / (s.high - s.low)
}

func (s scale) title() string {
	if s.Log {
		return s.Label + " (log scale)"
	}
	return s.Label
}

func shortNumber(value float64) string {
	if value != 0 {
		unit := math.Pow10(int(math.Floor(math.Log10(math.Abs(value)))) - 2)
		value = math.Round(value/unit) * unit
	}
	return strings.TrimSpace(tick(value, value).Label)
}

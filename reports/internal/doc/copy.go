package doc

import "strings"

// A Copy offers something to the clipboard, as text that moiety reads and as
// TeX. A page draws it as two buttons; the other formats leave it out.
type Copy struct {
	Label string // follows the word "Copy": "the first state"
	// Text has the model's ids and exact numbers, and may have several lines.
	Text string
	// TeX has a formula or relation for each line, which is set only for a page.
	TeX []Text
}

func (Copy) block() {}

// A page does not hold more than this for one pair of buttons.
const longestCopy = 200_000

// tex aligns several lines at their signs. It is empty if a formula cannot be typeset.
func (c Copy) tex() string {
	var lines []string
	for _, line := range c.TeX {
		var b strings.Builder
		for _, s := range line {
			if s.style != math {
				continue
			}
			align := " "
			if len(c.TeX) > 1 {
				align = " &"
			}
			tex, ok := s.formula.join(s.formula.names.TeX, "'", align+signs[s.formula.sign].tex+" ")
			if !ok {
				return ""
			}
			if len(c.TeX) > 1 && len(s.formula.sources) == 1 {
				tex = "&" + tex
			}
			b.WriteString(tex)
		}
		lines = append(lines, b.String())
	}
	if len(lines) > 1 {
		return "\\begin{aligned}\n" + strings.Join(lines, " \\\\\n") + "\n\\end{aligned}"
	}
	return strings.Join(lines, "")
}

// copyButtons writes the buttons, which the page's style hides where no script runs.
func (h *htmlWriter) copyButtons(c Copy) {
	for _, b := range []struct{ form, content string }{{"text", c.Text}, {"TeX", c.tex()}} {
		if b.content == "" || len(b.content) > longestCopy {
			continue
		}
		lines := strings.Split(b.content, "\n")
		for i, line := range lines {
			lines[i] = EscapeXML(line)
		}
		h.put(`<button type="button" aria-label="Copy `, EscapeXML(c.Label), " as ", b.form, `" data-copy="`, strings.Join(lines, "&#10;"), `">`, b.form, "</button>")
	}
}

func (h *htmlWriter) copyLine(c Copy) {
	if c.Text == "" || len(c.Text) > longestCopy {
		return
	}
	h.put(`<p class="copy">Copy `, EscapeXML(c.Label), " as ")
	h.copyButtons(c)
	h.put("</p>\n")
}

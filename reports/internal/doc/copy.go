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

// offers reports whether the page has room left for c.
func (h *htmlWriter) offers(c Copy) bool { return c.Text != "" && len(c.Text) <= h.copyBudget }

// copyButtons writes the buttons, which the page's style hides where no script runs.
func (h *htmlWriter) copyButtons(c Copy) {
	if !h.offers(c) {
		return
	}
	h.copyBudget -= len(c.Text)
	h.copyButton(c.Label, "text", c.Text)
	h.copyButton(c.Label, "TeX", c.tex())
}

func (h *htmlWriter) copyButton(label, form, content string) {
	if content == "" {
		return
	}
	lines := strings.Split(content, "\n")
	for i, line := range lines {
		lines[i] = EscapeXML(line)
	}
	h.put(`<button type="button"`)
	h.attribute("aria-label", "Copy "+label+" as "+form)
	h.put(` data-copy="`, strings.Join(lines, "&#10;"), `">`, form, "</button>")
}

func (h *htmlWriter) copyLine(c Copy) {
	if h.offers(c) {
		h.put(`<p class="copy">Copy `, EscapeXML(c.Label), " as ")
		h.copyButtons(c)
		h.put("</p>\n")
	}
}

package doc

import (
	"slices"
	"strings"
)

const indexFirstRows = 100 // a browser lays out no more until it is asked to

func (h *htmlWriter) table(t Table) {
	if len(t.Rows) == 0 {
		return
	}
	if t.Index {
		h.index(t)
		return
	}
	var more int
	t.Rows, more = head(t.Rows, htmlRows)
	parts := t.parts(pageWidth)
	if len(parts) > 1 {
		h.put(`<div class="abreast">`)
	}
	for _, part := range parts {
		h.tablePart(part, t.filled())
	}
	if len(parts) > 1 {
		h.put("</div>\n")
	}
	h.element("p", "note", moreInJSON(more))
	h.copyLine(t.Copy)
}

func (h *htmlWriter) tablePart(t Table, columns []int) {
	if len(columns) == 0 {
		return
	}
	h.put(`<div class="scroll"><table`)
	h.attribute("data-row", t.RowNoun)
	h.put("><thead><tr>")
	for _, c := range columns {
		h.put("<th>", EscapeXML(t.Columns[c]), "</th>")
	}
	copies := slices.ContainsFunc(t.Rows, func(row Row) bool { return row.Copy.Text != "" })
	if copies {
		h.put(`<th class="copy">Copy</th>`)
	}
	h.put("</tr></thead>\n<tbody>\n")
	for _, row := range t.Rows {
		h.put("<tr")
		if h.lights && len(row.Lights) > 0 {
			h.put(` tabindex="0"`)
			h.attribute("data-lights", strings.Join(row.Lights, " "))
		}
		h.put(">")
		h.foldsFormulas = len(row.Lights) > 0
		for _, c := range columns {
			h.put("<td>")
			h.inline(row.cell(c))
			h.put("</td>")
		}
		h.foldsFormulas = false
		if copies {
			h.put(`<td class="copy">`)
			h.copyButtons(row.Copy)
			h.put("</td>")
		}
		h.put("</tr>\n")
	}
	h.put("</tbody></table></div>\n")
}

func (h *htmlWriter) index(t Table) {
	columns := t.filled()
	h.put(`<div class="scroll"><table class="index"`)
	h.attribute("data-csv", t.Controls.Header)
	h.put("><thead><tr>")
	for _, c := range columns {
		column := t.Controls.Columns[c]
		h.put("<th")
		h.attribute("data-key", column.Key)
		h.attribute("data-kind", string(column.Kind))
		h.attribute("data-group", column.Group)
		h.attribute("title", column.Asks)
		h.put(">", EscapeXML(t.Columns[c]), "</th>")
	}
	h.put("</tr></thead>\n<tbody>\n")
	for i, row := range t.Rows {
		if i == indexFirstRows {
			h.put("</tbody><tbody class=\"rest\">\n")
		}
		h.put("<tr")
		h.attribute("data-csv", row.Entry.Record)
		h.attribute("data-text", row.Entry.Uncut)
		h.attribute("data-also", strings.Join(row.Entry.Also, " "))
		h.put(">")
		for _, c := range columns {
			h.put("<td>")
			if t.Controls.Columns[c].Key == "title" {
				h.title(row.cell(c).String())
			} else {
				h.inline(row.cell(c))
			}
			h.put("</td>")
		}
		h.put("</tr>\n")
	}
	h.put("</tbody></table></div>\n")
}

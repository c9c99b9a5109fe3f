package typeset

import (
	"html"
	"strings"
)

// A notation is the markup of one language. An array holds what stands before,
// between and after the operands.
type notation struct {
	plus, minus, negative, times, cross, comma string
	lineBreak, openLoose, closeLoose           string // brackets that a line break may part
	dot                                        string // times, where words would run together
	nextCase, when, otherwise                  string
	number, letter, word, phrase               [2]string
	brackets, bars, root, cases                [2]string
	fraction, power, subscript                 [3]string
	bothScripts                                [4]string
	signs                                      map[string]string // by the name of a function
	escape                                     func(string) string
	greek                                      func(name string, letter rune) string
}

var tex = notation{
	plus: " + ", minus: " - ", negative: "-", times: `\,`, dot: `\,`, cross: `\times `, comma: ", ",
	nextCase: ` \\ `, when: ` & \text{if } `, otherwise: ` & \text{otherwise}`,
	word:     [2]string{`\mathrm{`, "}"},
	phrase:   [2]string{`\text{`, "}"},
	brackets: [2]string{`\left(`, `\right)`},
	bars:     [2]string{`\left\vert `, `\right\vert `},
	root:     [2]string{`\sqrt{`, "}"},
	cases:    [2]string{`\begin{cases}`, `\end{cases}`},
	fraction: [3]string{`\frac{`, "}{", "}"}, power: [3]string{"", "^{", "}"}, subscript: [3]string{"", "_{", "}"},
	bothScripts: [4]string{"", "_{", "}^{", "}"},
	signs: map[string]string{"lt": " < ", "leq": ` \le `, "gt": " > ", "geq": ` \ge `, "eq": " = ", "neq": ` \ne `,
		"and": ` \land `, "or": ` \lor `, "pi": `\pi `, "inf": `\infty `},
	escape: strings.NewReplacer("_", `\_`, " ", `\ `, "#", `\#`, "$", `\$`, "%", `\%`, "&", `\&`, "{", `\{`, "}", `\}`,
		`\`, `\backslash `, "^", `\wedge `, "~", `\sim `, "|", `\vert `, "`", "{'}", "'", "{'}",
		"-", `\text{-}`, "+", "{+}", ":", "{:}", "<", "{<}", ">", "{>}").Replace,
	greek: func(name string, _ rune) string { return `\` + name + " " },
}

var mathML = notation{
	plus: `<mo form="infix">+</mo>`, minus: `<mo form="infix">−</mo>`, negative: "<mo>−</mo>",
	times: "<mo>\u2062</mo>", dot: "<mo>⋅</mo>", cross: "<mo>×</mo>", comma: "<mo>,</mo>",
	lineBreak: "</math><math>", openLoose: `<mo stretchy="false">(</mo></math><math>`, closeLoose: `<mo stretchy="false">)</mo>`,
	nextCase: "</mtd></mtr><mtr><mtd>", when: "</mtd><mtd><mtext>if\u00a0</mtext>", otherwise: "</mtd><mtd><mtext>otherwise</mtext>",
	number: [2]string{"<mn>", "</mn>"}, letter: [2]string{"<mi>", "</mi>"}, word: [2]string{"<mi>", "</mi>"},
	brackets:    [2]string{"<mrow><mo>(</mo><mrow>", "</mrow><mo>)</mo></mrow>"},
	bars:        [2]string{"<mrow><mo>|</mo><mrow>", "</mrow><mo>|</mo></mrow>"},
	root:        [2]string{"<msqrt>", "</msqrt>"},
	cases:       [2]string{"<mrow><mo>{</mo><mtable><mtr><mtd>", "</mtd></mtr></mtable></mrow>"},
	fraction:    [3]string{"<mfrac><mrow>", "</mrow><mrow>", "</mrow></mfrac>"},
	power:       [3]string{"<msup>", "<mrow>", "</mrow></msup>"},
	subscript:   [3]string{"<msub>", "<mrow>", "</mrow></msub>"},
	bothScripts: [4]string{"<msubsup>", "<mrow>", "</mrow><mrow>", "</mrow></msubsup>"},
	signs: map[string]string{"lt": "<mo>&lt;</mo>", "leq": "<mo>≤</mo>", "gt": "<mo>&gt;</mo>", "geq": "<mo>≥</mo>",
		"eq": "<mo>=</mo>", "neq": "<mo>≠</mo>", "and": "<mo>∧</mo>", "or": "<mo>∨</mo>", "pi": "<mi>π</mi>", "inf": "<mi>∞</mi>"},
	escape: html.EscapeString,
	greek:  func(_ string, letter rune) string { return string(letter) },
}

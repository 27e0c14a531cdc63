package report

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// latexStart begins each table, and so tells ours from a file of the user's.
const latexStart = "% Written by Decider, and replaced by its next report.\n"

// latex writes a tabular for \input, which needs no package.
func (t table) latex(caption string) []byte {
	var b strings.Builder
	fmt.Fprintf(&b, "%s%% %s\n", latexStart, printable(caption))
	if t.RowsLeft > 0 {
		fmt.Fprintf(&b, "%% The last %d rows are only in %s.\n", t.RowsLeft, summaryFile)
	}
	// A mean and its margin have a column each, so that both line up.
	fmt.Fprintf(&b, "\\begin{tabular}{%s%s}\n\\hline\n", strings.Repeat("l", len(t.Labels)), strings.Repeat("r@{}l", len(t.Figures)))
	line := func(labels []string, figures []string) {
		var cells []string
		for _, label := range labels {
			cells = append(cells, "{"+latexText(label)+"}") // or \\ would take a leading [ or * for its own
		}
		fmt.Fprintf(&b, "%s \\\\\n", strings.Join(append(cells, figures...), " & "))
	}
	var headings []string
	for _, heading := range t.Figures {
		headings = append(headings, `\multicolumn{2}{c}{`+latexText(heading)+"}")
	}
	line(t.Labels, headings)
	grouped := t.grouped()
	for i, r := range t.Rows {
		if i == 0 || (r.Opens && grouped) {
			b.WriteString("\\hline\n")
		}
		var figures []string
		for _, e := range r.Figures {
			switch {
			case e.Mean == absent:
				figures = append(figures, `\multicolumn{2}{c}{--}`)
			case e.Margin == "":
				figures = append(figures, "$"+latexNumber(e.Mean)+"$ &")
			default:
				figures = append(figures, "$"+latexNumber(e.Mean)+`$ & ${}\pm `+latexNumber(e.Margin)+"$")
			}
		}
		line(r.Labels, figures)
	}
	b.WriteString("\\hline\n\\end{tabular}\n")
	return []byte(b.String())
}

func latexNumber(number string) string {
	if mantissa, exponent, ok := strings.Cut(number, "e"); ok {
		return mantissa + `\cdot 10^{` + strings.TrimPrefix(exponent, "+") + "}"
	}
	return number
}

// latexSigns holds what LaTeX would misread, join into a ligature, or lack in its first fonts.
var latexSigns = map[rune]string{
	'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '$': `{\char36}`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
	'^': `\textasciicircum{}`, '~': `\textasciitilde{}`, '<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
	'"': `\texttt{\char34}`, '`': "{}`{}", '\'': `'{}`, '-': `-{}`, ',': `,{}`,
	'–': `--{}`, '—': `---{}`, 'ß': `\ss{}`, 'ø': `\o{}`, 'Ø': `\O{}`, 'ł': `\l{}`, 'Ł': `\L{}`, 'æ': `\ae{}`, 'Æ': `\AE{}`,
	'±': `$\pm$`, '×': `$\times$`, '≤': `$\leq$`, '≥': `$\geq$`, '−': `$-$`, 'µ': `$\mu$`,
	'α': `$\alpha$`, 'β': `$\beta$`, 'γ': `$\gamma$`, 'δ': `$\delta$`, 'ε': `$\varepsilon$`, 'η': `$\eta$`, 'θ': `$\theta$`,
	'κ': `$\kappa$`, 'λ': `$\lambda$`, 'μ': `$\mu$`, 'π': `$\pi$`, 'ρ': `$\rho$`, 'σ': `$\sigma$`, 'τ': `$\tau$`,
	'φ': `$\varphi$`, 'ω': `$\omega$`, 'Δ': `$\Delta$`,
}

// latexAccents is keyed by Unicode's combining marks.
var latexAccents = map[rune]string{
	0x300: "`", 0x301: "'", 0x302: "^", 0x303: "~", 0x304: "=", 0x306: "u", 0x307: ".", 0x308: `"`, 0x30a: "r", 0x30b: "H", 0x30c: "v", 0x327: "c",
}

// latexText makes users' text print as it is. pdfLaTeX stops at a letter that it does
// not know, so it gets that letter's code, and XeLaTeX and LuaLaTeX get the letter.
func latexText(s string) string {
	var b strings.Builder
	for _, r := range norm.NFC.String(printable(s)) {
		switch parts := []rune(norm.NFD.String(string(r))); {
		case latexSigns[r] != "":
			b.WriteString(latexSigns[r])
		case r <= unicode.MaxASCII:
			b.WriteRune(r)
		case len(parts) == 2 && parts[0] <= unicode.MaxASCII && unicode.IsLetter(parts[0]) && latexAccents[parts[1]] != "":
			fmt.Fprintf(&b, `\%s{%c}`, latexAccents[parts[1]], parts[0])
		default:
			fmt.Fprintf(&b, `\ifdefined\Umathcode{%c}\else[U+%04X]\fi{}`, r, r)
		}
	}
	return b.String()
}

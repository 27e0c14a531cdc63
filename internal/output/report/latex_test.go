package report

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"decider/internal/output/results"
	"decider/internal/testkit/testfile"
)

func TestLaTeXTable(t *testing.T) {
	records := []results.Record{record("a_b", 1, nil, 0.25), record("a_b", 2, nil, 0.27)}
	dir := t.TempDir()
	keepFigures(t, dir, "{kind: table, name: Main, metric: [hit_ratio, stretch], labels: {strategy: Scheme}}")
	if _, err := Write(dir, records); err != nil {
		t.Fatal(err)
	}
	const want = latexStart + `% Means over 2 seeds ± 95 % intervals; engine go.
\begin{tabular}{lr@{}lr@{}l}
\hline
{Scheme} & \multicolumn{2}{c}{hit ratio (\%)} & \multicolumn{2}{c}{stretch} \\
\hline
{a\_b} & $26.00$ & ${}\pm 12.71$ & \multicolumn{2}{c}{--} \\
\hline
\end{tabular}
`
	if got := string(read(t, dir, figuresDir, "main.tex")); got != want {
		t.Errorf("got\n%s", got)
	}
	keepFigures(t, dir, "{metric: hops}")
	if _, err := Write(dir, records); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(filepath.Join(dir, figuresDir, "main.tex")); err == nil {
		t.Error("a table that is no longer asked for is left")
	}
}

func TestUsersTextCompilesAndPrintsAsItIs(t *testing.T) {
	for _, program := range []string{"pdflatex", "pdftotext"} {
		if _, err := exec.LookPath(program); err != nil {
			t.Skipf("no %s on the PATH", program)
		}
	}
	printed := map[string]string{
		`\undefined{x}`: `\undefined{x}`, "[1] 5% & $2 #3": "[1] 5% & $2 #3", "*a--b<c>|d": "*a--b<c>|d", "缓": "[U+7F13]", "α=1": "α=1", "x\ny": "x?y",
	}
	all := []string{"Zürich Łódź ą ð ^^5c ~ _ \" ` !` ''"}
	for r := range latexSigns {
		all = append(all, "a"+string(r))
	}
	for r := range latexAccents {
		all = append(all, "g"+string(r)+"e"+string(r)+"c"+string(r))
	}
	var records []results.Record
	for label := range printed {
		records = append(records, record(label, 1, nil, 0.5))
	}
	dir := written(t, records)
	document := `\documentclass{article}\begin{document}\input{summary}\par ` + latexText(strings.Join(all, " ")) + `\end{document}`
	testfile.Write(t, filepath.Join(dir, "paper.tex"), document)
	latex := exec.Command("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "paper")
	latex.Dir = dir
	if out, err := latex.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	out, err := exec.Command("pdftotext", "-layout", filepath.Join(dir, "paper.pdf"), "-").Output()
	for _, want := range printed {
		if err != nil || !strings.Contains(string(out), want) {
			t.Errorf("no %q (%v) in\n%s", want, err, out)
		}
	}
}

func TestAUsersOwnSummaryIsKept(t *testing.T) {
	dir := t.TempDir()
	testfile.Write(t, filepath.Join(dir, latexFile), "mine")
	warnings, err := Write(dir, []results.Record{record("a", 1, nil, 0.5)})
	if err != nil || len(warnings) != 1 || string(read(t, dir, latexFile)) != "mine" {
		t.Errorf("%v, %q; the file holds %s", err, warnings, read(t, dir, latexFile))
	}
}

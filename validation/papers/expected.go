package papers

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"decider/internal/fault"
	"decider/validation/internal/verdict"
)

const (
	embeddedExpected = "claims/expected.yaml"
	// stableSets is how many separate sets of seeds must agree on a verdict.
	stableSets = 4
)

// expectations holds, by claim, the verdicts that are stable at the quick size.
type expectations map[string]verdict.Verdict

// readExpected reads a file that Stable wrote, or the embedded one if path is empty.
func readExpected(path string) (expectations, error) {
	read := os.ReadFile
	if path == "" {
		path, read = embeddedExpected, files.ReadFile
	}
	content, err := read(path)
	if err != nil {
		return nil, fault.Inputf("%w", err)
	}
	var file struct {
		Version  int
		Verdicts expectations
	}
	if err := yaml.Unmarshal(content, &file); err != nil {
		return nil, fault.Inputf("%s: %w", path, err)
	}
	if file.Version != claimsVersion || len(file.Verdicts) == 0 {
		return nil, fault.Inputf("%s: expected `version: %d` and `verdicts`, as --stable prints them", path, claimsVersion)
	}
	if err := file.Verdicts.check(); err != nil {
		return nil, fault.Inputf("%s: %w", path, err)
	}
	return file.Verdicts, nil
}

// check keeps a slip in the file from leaving a claim unguarded.
func (e expectations) check() error {
	papers, err := loadPapers(nil)
	if err != nil {
		return err
	}
	var ids []string
	for _, p := range papers {
		for _, c := range p.Claims {
			ids = append(ids, c.ID)
		}
	}
	for _, id := range slices.Sorted(maps.Keys(e)) {
		if !slices.Contains(ids, id) {
			return fault.Unknown("claim", id, ids)
		}
		if !slices.Contains(verdict.All, e[id]) {
			return fmt.Errorf("%s: %q is no verdict", id, e[id])
		}
	}
	return nil
}

// changed names the findings that differ from their expected verdicts.
func changed(findings []finding) error {
	var lines []string
	for _, f := range findings {
		if f.Expected != "" && f.Expected != f.Verdict {
			lines = append(lines, fmt.Sprintf("%s was %s, and is now %s (%s)", f.ID, f.Expected, f.Verdict, f.describe()))
		}
	}
	if len(lines) == 0 {
		return nil
	}
	return errors.New("verdicts have changed:\n  " + strings.Join(lines, "\n  "))
}

// Stable writes a file of expected verdicts: those that separate sets of seeds agree
// on at the quick size.
func Stable(ctx context.Context, out io.Writer, o Options) error {
	papers, err := loadPapers(o.Papers)
	if err != nil {
		return err
	}
	o.Quick = true
	text := fmt.Sprintf("# Written by `decider validate papers --stable`: the verdicts on which %d sets of %d seeds\n"+
		"# agree at the quick size.\nversion: %d\nverdicts:\n", stableSets, quickSeeds, claimsVersion)
	for _, p := range papers {
		seen := make([][]verdict.Verdict, len(p.Claims))
		for set := range stableSets {
			findings, err := newLab(p, o, 1+set*quickSeeds, quickSeeds).judgeAll(ctx)
			if err != nil {
				return err
			}
			for i, f := range findings {
				seen[i] = append(seen[i], f.Verdict)
			}
		}
		for i, c := range p.Claims {
			if verdicts := slices.Compact(seen[i]); len(verdicts) == 1 {
				text += fmt.Sprintf("  %s: %s\n", c.ID, verdicts[0])
			}
		}
	}
	_, err = io.WriteString(out, text)
	return err
}

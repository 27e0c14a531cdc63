package decider

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"decider/decisions"
)

var update = flag.Bool("update", false, "rewrite the generated tables in the docs")

var generated = regexp.MustCompile(`(?s)<!-- table of ([a-z -]+) -->\n.*?<!-- end -->`)

// tableOf returns the table of strategies, of policies, of either's parameters, or of
// the named strategies' parameters.
func tableOf(t *testing.T, what string) string {
	var table strings.Builder
	row := func(cells ...any) {
		for _, cell := range cells {
			fmt.Fprintf(&table, "| %v ", cell)
		}
		table.WriteString("|\n")
	}
	header := func(cells ...any) {
		row(cells...)
		table.WriteString(strings.Repeat("|---", len(cells)) + "|\n")
	}
	code := func(v any) string { return fmt.Sprintf("`%v`", v) }
	switch what {
	case "strategies":
		header("Strategy", "Does", "Knows", "Source")
		citedBy := map[string]string{}
		for _, s := range decisions.Strategies() {
			source := s.Citation
			if first, repeats := citedBy[source]; repeats {
				source = "As " + code(first)
			} else if source != "" {
				citedBy[source] = s.Name
			}
			row(code(s.Name), s.Summary, s.Knowledge, source)
		}
	case "policies":
		header("Policy", "Does", "Source")
		for _, p := range decisions.Policies() {
			row(code(p.Name), p.Summary, p.Citation)
		}
	case "policy parameters":
		header("Parameter", "Default", "Meaning")
		for _, policy := range decisions.Policies() {
			for _, p := range policy.Params() {
				row(code(policy.Name+"."+p.Name), code(p.Value), p.Help)
			}
		}
	default:
		header("Parameter", "Default", "Meaning")
		names := strings.Fields(what)
		if what == "parameters" {
			names = withoutOwnTable(t)
		}
		for _, name := range names {
			spec, err := decisions.Lookup(name)
			if err != nil {
				t.Fatal(err)
			}
			for _, p := range decisions.Params(spec.New()) {
				row(code(name+"."+p.Name), code(p.Value), p.Help)
			}
		}
	}
	return table.String()
}

// withoutOwnTable names the strategies whose parameters are on no scheme's page.
func withoutOwnTable(t *testing.T) (names []string) {
	var tabled []string
	pages, _ := filepath.Glob("docs/schemes/*.md")
	for _, page := range pages {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, block := range generated.FindAllStringSubmatch(string(text), -1) {
			tabled = append(tabled, strings.Fields(block[1])...)
		}
	}
	for _, s := range decisions.Strategies() {
		if !slices.Contains(tabled, s.Name) {
			names = append(names, s.Name)
		}
	}
	return names
}

func TestStrategyTables(t *testing.T) {
	pages, _ := filepath.Glob("docs/schemes/*.md")
	for _, page := range append(pages, "docs/strategies.md") {
		old, err := os.ReadFile(page)
		if err != nil || !generated.Match(old) {
			t.Fatalf("%s has no generated table (%v)", page, err)
		}
		fresh := generated.ReplaceAllStringFunc(string(old), func(block string) string {
			what := generated.FindStringSubmatch(block)[1]
			return "<!-- table of " + what + " -->\n" + tableOf(t, what) + "<!-- end -->"
		})
		switch {
		case fresh == string(old):
		case !*update:
			t.Errorf("%s is out of date; run: go test . -run StrategyTables -update", page)
		default:
			if err := os.WriteFile(page, []byte(fresh), 0o644); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func TestStrategiesCommand(t *testing.T) {
	for args, want := range map[string][]string{
		"":      {"nearest-replica   global", "threshold=0.02 period=100ms", "s3-fifo"},
		"cdbpc": {"global", "Luo, An, Niu", "hop_limit", "--set cdbpc.threshold=0.02"},
		"ucc":   {"mobile-cdn", "(known, counted)"},
		"slru":  {"--set slru.protected=0.8"},
		"sieve": {"NSDI 2024", "cache.eviction=sieve"},
	} {
		out, code := execute(t, strings.Fields("strategies "+args)...)
		for _, part := range want {
			if code != 0 || !strings.Contains(out, part) {
				t.Errorf("strategies %s: want %q, got exit code %d and\n%s", args, part, code, out)
			}
		}
	}
	if out, code := execute(t, "strategies", "cdpbc"); code != 2 || !strings.Contains(out, `did you mean "cdbpc"?`) {
		t.Errorf("exit code %d and %q", code, out)
	}

	out, _ := execute(t, "strategies", "--json")
	defaults, lines := map[string]any{}, 0
	for line := range strings.Lines(out) {
		var r struct {
			Name   string
			Params []struct{ Name, Default any }
		}
		if err := json.Unmarshal([]byte(line), &r); err != nil {
			t.Fatal(err)
		}
		for _, p := range r.Params {
			defaults[fmt.Sprint(r.Name, ".", p.Name)] = p.Default
		}
		lines++
	}
	if lines != len(decisions.Strategies())+len(decisions.Policies()) || defaults["bernoulli.p"] != 0.5 || defaults["dcds.hold"] != "200ms" {
		t.Errorf("%d lines, with defaults %v", lines, defaults)
	}
}

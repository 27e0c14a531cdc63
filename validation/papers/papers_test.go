package papers

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"decider/internal/fault"
	"decider/internal/metrics"
	"decider/internal/testkit/testfile"
	"decider/validation/internal/verdict"
)

func load(t *testing.T, names ...string) []*paper {
	t.Helper()
	papers, err := loadPapers(names)
	if err != nil {
		t.Fatal(err)
	}
	return papers
}

func TestEveryClaimCanBeRunUnderEveryReading(t *testing.T) {
	counts := map[string]int{}
	for _, p := range load(t) {
		l := newLab(p, Options{Engine: "go", Quick: true}, 1, 1)
		for _, r := range slices.Concat(p.Readings, p.Trials, []reading{{Set: p.Lenient}}) {
			for _, term := range termsOf(p.Claims) {
				if err := l.parse(l.overridesOf(r, term.at)); err != nil {
					t.Fatalf("%s, %s: %v", p.scheme, r.Name, err)
				}
			}
			for name := range r.Settings {
				if p.Settings[name] == nil {
					t.Errorf("%s, %s: there is no setting %q", p.scheme, r.Name, name)
				}
			}
		}
		for _, c := range p.Claims {
			counts[p.scheme]++
			if c.Untestable == "" && len(c.comparisons) == 0 {
				t.Errorf("%s has no direction", c.ID)
			}
		}
	}
	if got := fmt.Sprint(counts); got != "map[ccmcm:4 cdbpc:17 cpbsc:27 dcds:16 ucc:32]" {
		t.Errorf("the claims are %s", got)
	}
	if _, err := readExpected(""); err != nil {
		t.Error(err)
	}
}

func TestNoFitRunsAProposedScheme(t *testing.T) {
	var fitted int
	for _, p := range load(t) {
		for _, c := range p.Claims {
			if !p.fitsOn(c) {
				continue
			}
			fitted++
			if slices.ContainsFunc(c.measured, func(m term) bool { return m.strategy == p.scheme }) {
				t.Errorf("%s is fitted on", c.ID)
			}
		}
	}
	if fitted != 6+13+4 {
		t.Errorf("%d values are fitted on", fitted)
	}
}

// inventedLab holds results in which each strategy's hit ratio is a function of the cache size.
func inventedLab(t *testing.T, c *claim, hitRatio func(strategy string, megabytes float64) float64) *lab {
	t.Helper()
	l := newLab(load(t, "ccmcm")[0], Options{Engine: "go"}, 1, 3)
	l.Settings["large"] = overrides{"cache.size=20MB"}
	if err := c.compile(l.paper); err != nil {
		t.Fatal(err)
	}
	for _, term := range c.terms() {
		if err := l.parse(l.overridesOf(reading{}, term.at)); err != nil {
			t.Fatal(err)
		}
		run := l.templateOf(reading{}, term)
		config, err := run.Config()
		if err != nil {
			t.Fatal(err)
		}
		result := &metrics.Result{Summary: metrics.Summary{HitRatio: hitRatio(term.strategy, float64(config.Cache.Size.Bytes)/1e6)}}
		l.results[run.id] = []*metrics.Result{result, result, result}
	}
	return l
}

func TestEachFormOfTestCanHoldAndFail(t *testing.T) {
	lce, size := []string{"lce"}, []string{"cache.size"}
	for want, c := range map[string]struct {
		test    test
		verdict verdict.Verdict
	}{
		"ccmcm > betw: 4/4; betw = lce: 4/4": {test{Order: "ccmcm > betw = lce", Across: size}, verdict.Reproduced},
		"ccmcm < betw: 0/4, 4 reversed":      {test{Order: "ccmcm < betw", Across: size}, verdict.NotReproduced},
		"ccmcm = lce: 0/1, 1 reversed":       {test{Order: "ccmcm = lce", At: []string{defaults}}, verdict.NotReproduced},
		"lce < betw: 7/7":                    {test{Order: "lce < betw", Across: []string{"cache.size", "workload.zipf"}}, verdict.Reproduced},
		"rises with size: 3/3":               {test{Of: lce, Rises: "cache.size"}, verdict.Reproduced},
		"falls with size: 0/3, 3 reversed":   {test{Of: lce, Falls: "cache.size"}, verdict.NotReproduced},
		"at large > defaults: 1/1":           {test{Of: lce, Higher: []string{"large"}, Than: []string{defaults}}, verdict.Reproduced},
		"at large ≫ defaults: 0/1, 1 reversed": {
			test{Of: lce, Higher: []string{"large"}, Than: []string{defaults}, Much: true}, verdict.NotReproduced,
		},
	} {
		claim := &claim{Metric: "hit_ratio", Tests: []test{c.test}}
		l := inventedLab(t, claim, func(strategy string, megabytes float64) float64 {
			return map[string]float64{"ccmcm": 0.5, "betw": 0.21, "lce": 0.2}[strategy] + megabytes/1000
		})
		if got := l.judge(reading{}, claim); got.describe() != want || got.Verdict != c.verdict {
			t.Errorf("got %s (%s), want %s (%s)", got.Verdict, got.describe(), c.verdict, want)
		}
	}
}

func TestEveryReadingJudgesEveryClaimOnTheSameSeeds(t *testing.T) {
	p := load(t, "ccmcm")[0]
	p.Quick = overrides{"workload.duration=1s", "cache.size=2MB"}
	p.Claims = []*claim{
		{ID: "impossible", Setting: defaults, Metric: "admissions", Subject: "ccmcm/lce", Value: 100},
		{ID: "private", Untestable: "no data"},
	}
	if err := errors.Join(p.Claims[0].compile(p), promoteTrial([]*paper{p}, "ego betw")); err != nil {
		t.Fatal(err)
	}
	l := newLab(p, Options{Engine: "go", Quick: true}, 1, readingSeeds+1)
	findings, err := l.judgeAll(t.Context())
	if err == nil {
		err = l.compareReadings(t.Context(), findings)
	}
	if err != nil {
		t.Fatal(err)
	}
	var tried []string
	others := findings[0].Alternatives
	for _, a := range others {
		tried = append(tried, fmt.Sprint(a.Reading, " ", a.Ours.N))
	}
	if !slices.Equal(tried, []string{"adopted 5", "total rate 5", "total rate on every face 5", "ego betw 5"}) || findings[1].Alternatives != nil {
		t.Fatalf("tried %q, and %v for the untestable claim", tried, findings[1].Alternatives)
	}
	// A reading of betw changes neither strategy, and the rate changes both.
	if *others[3].Ours != *others[0].Ours || *others[1].Ours == *others[0].Ours || findings[0].Diagnosis != "unexplained" {
		t.Errorf("got %+v", findings[0])
	}
	if err := promoteTrial([]*paper{p}, "ego btw"); !fault.IsInput(err) {
		t.Errorf("an unknown reading gave %v", err)
	}
}

func TestOneReadingServesTheThreePapersOfOneAuthor(t *testing.T) {
	for _, p := range load(t, "cdbpc", "cpbsc", "ccmcm") {
		l := newLab(p, Options{Engine: "go"}, 1, 1)
		for i, want := range []string{"each true, flood false", "each false, flood false", "each false, flood true"} {
			r := append([]reading{{}}, p.Readings...)[i]
			for _, term := range termsOf(p.Claims) {
				if err := l.parse(l.overridesOf(r, term.at)); err != nil {
					t.Fatal(err)
				}
				c, err := l.templateOf(r, term).Config()
				if err != nil || fmt.Sprintf("each %t, flood %t", c.Workload.RateEach > 0, c.Flood) != want {
					t.Fatalf("%s, reading %q, at %v: want %s (%v)", p.scheme, r.Name, term.at, want, err)
				}
			}
		}
	}
}

func TestUCCGivesThePapersLinkCosts(t *testing.T) {
	p := load(t, "ucc")[0]
	p.Claims = p.Claims[:4]
	findings, err := newLab(p, Options{Engine: "go"}, 1, 2).judgeAll(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range findings {
		if f.Metric != "link_cost" || math.Abs(f.Ours.Mean-*f.PaperValue) > 0.02 {
			t.Errorf("%s of %s is %.3f; the paper has %g", f.Metric, f.Subject, f.Ours.Mean, *f.PaperValue)
		}
	}
}

func TestAQuickRunFailsWhenAVerdictChanges(t *testing.T) {
	expected := testfile.New(t, "expected.yaml", "version: 1\nverdicts: {ucc-9: direction only, ucc-13: not testable}\n")
	var out bytes.Buffer
	err := Validate(t.Context(), &out, Options{Papers: []string{"ucc"}, Engine: "go", Quick: true, JSON: true, Expected: expected})
	if err == nil || fault.IsInput(err) || !strings.Contains(err.Error(), "ucc-9 was direction only, and is now reproduced") ||
		strings.Contains(err.Error(), "ucc-13 ") {
		t.Errorf("got %v", err)
	}
	if lines := strings.Count(out.String(), "\n"); lines != 32 || strings.Count(out.String(), `"verdict":`) != lines {
		t.Errorf("want a line for each claim:\n%s", &out)
	}
}

func TestSlipsInExpectedVerdictsAreRefused(t *testing.T) {
	for content, want := range map[string]string{
		"version: 1\nverdicts: {ucc-99: reproduced}": "ucc-99",
		"version: 1\nverdicts: {ucc-1: fine}":        `"fine" is no verdict`,
		"version: 2\nverdicts: {ucc-1: reproduced}":  "version: 1",
		"": "version: 1",
	} {
		if _, err := readExpected(testfile.New(t, "e.yaml", content)); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v", content, err)
		}
	}
}

func TestTheTraceMethodGivesTheBound(t *testing.T) {
	// Three users get a station each. The object fits no device or station, so its
	// repeats come from the core (0.4), or with room for all from the device (0) and
	// another station (0.2). The two first requests cost 0.7 each.
	log := testfile.New(t, "a log.csv", "time,client,object,size\n1,ann,a,1000000\n2,ann,a,1000000\n3,bob,a,1000000\n4,cy,b,1000000\n")
	var out bytes.Buffer
	if err := Log(t.Context(), &out, log, Options{Engine: "go", JSON: true}); err != nil {
		t.Fatal(err)
	}
	got := map[string]string{}
	for decoder := json.NewDecoder(&out); decoder.More(); {
		var line logLine
		if err := decoder.Decode(&line); err != nil {
			t.Fatal(err)
		}
		got[line.Strategy] = fmt.Sprintf("%.2f %.2f %t", line.HitRatio, line.LinkCost, line.SignallingShare > 0)
	}
	if len(got) != 5 || got["ucc"] != "0.50 0.55 true" || got["bound"] != "0.50 0.40 true" {
		t.Errorf("got %v", got)
	}
	if err := Log(t.Context(), &out, testfile.New(t, "ids.txt", "a\nb\na\n"), Options{Engine: "go"}); !fault.IsInput(err) {
		t.Errorf("a log without users gave %v", err)
	}
}

func TestAReadingAnswersToItsAlias(t *testing.T) {
	for name, known := range map[string]bool{"former": true, "first 5 s": true, "latter": false} {
		if err := promoteTrial(load(t), name); (err == nil) != known {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

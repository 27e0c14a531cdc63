package theory

import (
	"bytes"
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"decider/internal/output/stats"
	"decider/internal/testkit/enginetest"
)

func first(x, _ float64) float64 { return x }

func TestModelsGiveValuesWorkedOutByHand(t *testing.T) {
	// With room for one of two objects, FIFO's time solves 0.8T/(1+0.8T) + 0.2T/(1+0.2T) = 1,
	// so T = 2.5 and the objects are cached 2/3 and 1/3 of the time.
	for name, c := range map[string]struct{ got, want float64 }{
		"FIFO":            {fifo([]float64{0.8, 0.2}, 1), 0.6},
		"LRU, all alike":  {lru(zipfShares(100, 0, 0), 25), 0.25},
		"M/D/1":           {md1Wait(0.8, 2), 4},
		"TTL":             {first(ttl([]float64{1}, 2, 1.5, 0)), 0.75},
		"Kolmogorov":      {distance([]float64{1, 1, 1, 2}, func(k float64) float64 { return k / 2 }), 0.25},
		"a missing value": {distance([]float64{2, 2}, func(k float64) float64 { return k / 2 }), 0.5},
	} {
		if math.Abs(c.got-c.want) > 1e-6 {
			t.Errorf("%s: %g, want %g", name, c.got, c.want)
		}
	}
}

func TestAWrongModelFailsTheValidation(t *testing.T) {
	o := Options{Engine: "go", Quick: true, Seeds: 2}
	cache, err := cacheCheck(t.Context(), o, "fifo", lru, 1, 100)
	if err != nil {
		t.Fatal(err)
	}
	gaps := laws()[2]
	gaps.cdf = distuv.Exponential{Rate: 52 / 1e9}.CDF
	generator, err := gaps.check(100_000)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []check{cache, generator} {
		var out bytes.Buffer
		if err := conclude(&out, []check{c}, false); err == nil || !strings.Contains(err.Error(), c.Setting) || !strings.Contains(out.String(), "FAIL") {
			t.Errorf("%+v gave %v and\n%s", c, err, &out)
		}
	}
}

func TestTransfersTakeTheirTimeOnTheSimulators(t *testing.T) {
	for _, engine := range enginetest.Simulators {
		t.Run(engine, func(t *testing.T) {
			enginetest.Build(t, engine)
			checks, err := transferChecks(t.Context(), Options{Engine: engine})
			if err = errors.Join(err, conclude(t.Output(), checks, false)); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestTheGoEngineAgreesWithTheory(t *testing.T) {
	var out bytes.Buffer
	if err := Validate(t.Context(), &out, Options{Engine: "go", Quick: true, Seeds: 3, JSON: true}); err != nil {
		t.Fatal(err)
	}
	if passed := strings.Count(out.String(), `"pass":true}`+"\n"); passed != 36 {
		t.Errorf("%d checks passed:\n%s", passed, &out)
	}
}

func TestTheSummaryShowsTheSettingNearestToFailing(t *testing.T) {
	got := summary([]check{
		compare("wait", "large error", 10, stats.Estimate{Mean: 11}, 2),
		compare("wait", "tight tolerance", 1, stats.Estimate{Mean: 0.5}, 0.25),
		compare("hits", "exact", 1, stats.Estimate{Mean: 1}, 0.25),
	}).Markdown()
	want := "| wait | tight tolerance | 1.0000 | 0.5000 | 0.2500 | 1/2 |\n| hits | exact | 1.0000 | 1.0000 | 0.2500 | 1/1 |\n\n"
	if !strings.HasSuffix(got, want) {
		t.Errorf("got\n%s", got)
	}
}

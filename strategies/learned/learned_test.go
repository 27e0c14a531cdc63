package learned_test

import (
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"decider/internal/metrics"
	"decider/internal/model"
	"decider/internal/session"
	"decider/internal/testkit/enginetest"
	"decider/strategytest"
)

const shipped = "../../examples/training/policy.onnx"

// trainer keeps each observation by its features' names.
type trainer struct {
	choose func(question int) int
	spaces model.Spaces
	seen   []map[string]float64
	reward float64
}

func (t *trainer) Declare(s model.Spaces) error   { t.spaces = s; return nil }
func (t *trainer) Reward(_ int32, amount float64) { t.reward += amount }

func (t *trainer) Ask(q *model.Question) ([]float64, error) {
	named := map[string]float64{}
	for i, x := range q.Observation {
		named[t.spaces.Observation[i].Name] = float64(x)
	}
	t.seen = append(t.seen, named)
	return []float64{float64(t.choose(len(t.seen) - 1))}, nil
}

func always(action int) *trainer { return &trainer{choose: func(int) int { return action }} }

func perform(t *testing.T, work enginetest.Work, taps session.Taps) metrics.Summary {
	t.Helper()
	result, err := enginetest.Engine(t, "go", session.Options{}).Run(t.Context(), work.Scenario, work.Run, taps)
	if err != nil {
		t.Fatal(err)
	}
	return result.Summary
}

const busy = `
topology: {nodes: 10}
catalog: {objects: 40}
workload: {requests: 1500, rate: 2000}
cache: {size: 5 objects}
`

func TestAlwaysAdmittingIsLCE(t *testing.T) {
	for _, set := range [][]string{
		nil, {"forwarding=flood"}, {"catalog.size={min: 0.1MB, max: 3MB}"}, {"catalog.freshness=50ms"}, {"cache.eviction=lfu"},
	} {
		want := perform(t, enginetest.Parse(t, busy, "lce", set...), session.Taps{}).Digest
		for _, victims := range []string{"0", "1", "3"} {
			work := enginetest.Parse(t, busy, "learned", append(set, "learned.victims="+victims)...)
			got := perform(t, work, session.Taps{Trainer: always(1)}).Digest
			// With victims the order is LRU's, whatever the experiment's policy.
			if same := victims == "0" || !slices.Contains(set, "cache.eviction=lfu"); (got == want) != same {
				t.Errorf("%v with %s victims: digest %s, and lce's is %s", set, victims, got, want)
			}
		}
	}
}

func TestWithoutAModelItWarnsOnce(t *testing.T) {
	var warnings []string
	perform(t, enginetest.Parse(t, busy, "learned"), session.Taps{Warn: func(w string) { warnings = append(warnings, w) }})
	if len(warnings) != 1 || !strings.Contains(warnings[0], `no model and is not being trained, so it always chooses "admit"`) {
		t.Errorf("warned of %q", warnings)
	}
}

// script asks for each object in turn at node 2, a second apart.
type script struct {
	objects []int32
	made    int
}

func (s *script) Close() error { return nil }

func (s *script) Read(buf []model.Request) (int, error) {
	if s.made == len(s.objects) {
		return 0, io.EOF
	}
	buf[0] = model.Request{At: time.Duration(s.made+1) * time.Second, Node: 2, Object: s.objects[s.made], Chunks: 1}
	s.made++
	return 1, nil
}

// scripted plays on r0 - r1 - r2, where r0 produces, r1 stores two objects, and r2 asks.
func scripted(t *testing.T, objects []int32, actions ...int) (*trainer, metrics.Summary) {
	work := enginetest.Parse(t, `
topology: {generator: path, nodes: 3, consumers: r2}
cache: {size: 2 objects}
`, "learned", "learned.victims=3")
	work.Scenario.Capacity[0], work.Scenario.Capacity[2] = 0, 0
	work.Scenario.Requests = func() (model.RequestSource, error) { return &script{objects: objects}, nil }
	agent := &trainer{choose: func(question int) int { return actions[question] }}
	return agent, perform(t, work, session.Taps{Trainer: agent})
}

func TestTheObservationIsAsDocumented(t *testing.T) {
	// The clock of r1 rises by 0.5 for each Interest, to 3.5 at the last question.
	agent, _ := scripted(t, []int32{0, 7, 1, 0, 0, 1, 7}, 1, 0, 1, 1)
	faded := func(halfLife float64, ages ...float64) (count float64) {
		for _, age := range ages {
			count += math.Pow(0.5, age/halfLife)
		}
		return math.Log(1 + count)
	}
	want := map[string]float64{
		"recent": faded(4, 0, 2.5), "frequent": faded(64, 0, 2.5), "gap": math.Log(3.5),
		"hops": math.Ln2, "size": math.Ln2, "degree": math.Log(3), "position": 0.5, "from_cache": 0, "fill": 1, "full": 1,
		"victim1.recent": faded(4, 3, 1.5, 1), "victim1.frequent": faded(64, 3, 1.5, 1), "victim1.idle": math.Ln2,
		"victim1.hops": math.Ln2, "victim1.size": math.Ln2, "victim1.hits": math.Log(3),
		"victim2.recent": faded(4, 2, 0.5), "victim2.frequent": faded(64, 2, 0.5), "victim2.idle": math.Log(1.5),
		"victim2.hops": math.Ln2, "victim2.size": math.Ln2, "victim2.hits": math.Ln2,
	}
	// The third candidate does not exist, so all of its features are 0.
	for name, got := range agent.seen[3] {
		if math.Abs(got-want[name]) > 1e-6 {
			t.Errorf("%s is %v, not %v", name, got, want[name])
		}
	}
	if first := agent.seen[0]; len(first) != 28 || first["gap"] != 10 || first["fill"] != 0 || first["full"] != 0 {
		t.Errorf("the first observation is %v", first)
	}
}

func TestTheActionChoosesTheVictim(t *testing.T) {
	// Objects 0 and 1 are stored when 2 comes. Action 3 names a candidate that does not exist.
	for action, kept := range [][]int32{{0, 1}, {1, 2}, {0, 2}, {1, 2}} {
		if _, s := scripted(t, append([]int32{0, 1, 2}, kept...), 1, 1, action, 0, 0); s.Hits != 2 {
			t.Errorf("after action %d, objects %v had %d hits", action, kept, s.Hits)
		}
	}
}

func TestRewardsAgreeWithTheMetrics(t *testing.T) {
	rewarded := func(reward string, set ...string) (float64, metrics.Summary) {
		agent := always(1)
		work := enginetest.Parse(t, busy, "learned", append(set, "workload.rate=1", "learned.reward="+reward)...)
		summary := perform(t, work, session.Taps{Trainer: agent})
		return agent.reward, summary
	}
	if got, s := rewarded("hits"); got != float64(s.Hits) || s.Aggregated > 0 {
		t.Errorf("%v for %d hits and %d joined requests", got, s.Hits, s.Aggregated)
	}
	if got, s := rewarded("hops"); got != -float64(s.DataPackets) {
		t.Errorf("%v for %d Data packets", got, s.DataPackets)
	}
	// Each of 40 equally popular objects draws 2.5 % of the requests.
	if got, s := rewarded("popularity", "workload.zipf=0"); math.Abs(got-2.5*float64(s.Admissions-s.Evictions)) > 1e-6 {
		t.Errorf("%v for %d copies", got, s.Admissions-s.Evictions)
	}
}

func TestTheShippedModelHasTheProperties(t *testing.T) {
	strategytest.Check(t, "learned", strategytest.Params{"model": shipped, "victims": 4})
}

package sweep

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"decider/internal/fault"
	"decider/internal/output/results"
)

func fixedRunNumber(number uint64, evidence string) error {
	return fatal{fault.Inputf("the scenario sets ns-3's run number to %d, %s: every seed would repeat one run. "+
		`Remove its RngSeedManager::SetRun or --RngRun, or pass it the seed in scenario.command, as in "--run={seed}"`, number, evidence)}
}

// seedCheck finds a scenario that its seeds do not reach. Its intervals would have no
// width, or only that of a strategy's own draws, and look exact.
type seedCheck struct {
	rows []*seedRow
	byID map[string]*seedRow
}

// seedRow is a strategy at one sweep point.
type seedRow struct {
	first results.Record
	// These count the later seeds: all, and those with the first's result and run number.
	others, sameResult, sameNumber int
}

// add fails once two seeds have had one run number and one result. A fixed number alone
// proves nothing, since the scenario may give its seed to a generator of its own.
func (c *seedCheck) add(r results.Record) error {
	// A twin that was recorded beforehand has its own warning, and no run number.
	if !r.Run.IsScenario() || (r.Twin != nil && r.RunNumber == nil) {
		return nil
	}
	r.Result.Summary.RoundTrips = 0 // it counts signs of life, which follow the wall clock
	id := fmt.Sprint(r.Run.Strategy.Label, r.Run.Swept)
	row := c.byID[id]
	if row == nil {
		if c.byID == nil {
			c.byID = map[string]*seedRow{}
		}
		c.byID[id] = &seedRow{first: r}
		c.rows = append(c.rows, c.byID[id])
		return nil
	}
	row.others++
	repeats := reflect.DeepEqual(row.first.Result.Summary, r.Result.Summary)
	if repeats {
		row.sameResult++
	}
	if r.RunNumber == nil || !reflect.DeepEqual(r.RunNumber, row.first.RunNumber) {
		return nil
	}
	row.sameNumber++
	// Where nothing is stored, requests for other objects may well give the same result.
	if repeats && r.Result.Summary.Admissions > 0 {
		return fixedRunNumber(*r.RunNumber, fmt.Sprintf("and seeds %d and %d gave the same result under %s", row.first.Run.Seed, r.Run.Seed, r.Run.Strategy.Label))
	}
	return nil
}

// warning tells of what add could not prove, or is empty.
func (c *seedCheck) warning() string {
	var idle []string
	stores, idleStores := false, false
	for _, row := range c.rows {
		if row.sameNumber > 0 {
			return fmt.Sprintf("the scenario sets ns-3's run number to %d under several seeds. Unless it gives {seed} to a generator, "+
				"they repeat one scenario, and the intervals show only the strategies' own random choices", *row.first.RunNumber)
		}
		admits := row.first.Result.Summary.Admissions > 0
		stores = stores || admits
		if row.others == 0 || row.sameResult < row.others {
			continue
		}
		idleStores = idleStores || admits
		if label := row.first.Run.Strategy.Label; !slices.Contains(idle, label) {
			idle = append(idle, label)
		}
	}
	if idle == nil || stores && !idleStores {
		return ""
	}
	return fmt.Sprintf("every seed gave the same result under %s, so the intervals say nothing of the scenario: "+
		"it draws no random numbers from ns-3, or fixes its run number", strings.Join(idle, ", "))
}

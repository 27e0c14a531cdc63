package slurm

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// meanings words Slurm's reasons, each by a part of its name. The first that fits holds.
var meanings = [][2]string{
	{"PartitionTimeLimit", "they ask for more time than the partition allows, and will never start; press Ctrl-C, and lower --time in --sbatch"},
	{"PartitionNodeLimit", "the partition does not allow, or does not have, the nodes that they ask for"},
	{"PartitionConfig", "they ask for more than the partition allows, and will never start; press Ctrl-C, and change --sbatch"},
	{"PerJob", "they ask for more than your account allows one job, and will never start; press Ctrl-C, and change --sbatch"},
	{"BadConstraints", "no node meets their constraints; press Ctrl-C, and change --sbatch"},
	{"PartitionDown", "the partition is down"},
	{"PartitionInactive", "the partition is inactive"},
	{"ReqNodeNotAvail", "the nodes that they need are down or reserved; a shorter --time may fit before a reservation"},
	{"JobHeld", "they are held until `scontrol release`"},
	{"held", "they are held until `scontrol release`"},
	{"BeginTime", "their start time has not come"},
	{"Dependency", "they wait for another job"},
	{"Resources", "the nodes are busy"},
	{"Priority", "other jobs are ahead of them"},
	{"Assoc", "your account is at one of its limits"},
	{"QOS", "your account is at one of its limits"},
}

// explainWait says, once for each reason, why tasks wait while none of ours runs.
func (f *follower) explainWait(q queue) {
	if slices.ContainsFunc(slices.Collect(maps.Values(q.states)), func(state string) bool { return state != "PENDING" && !slices.Contains(endStates, state) }) {
		return
	}
	for _, task := range slices.Sorted(maps.Keys(q.states)) {
		reason := q.reasons[task]
		// The last is our own cap on running tasks.
		if q.states[task] != "PENDING" || f.told[reason] || slices.Contains([]string{"", "None", "JobArrayTaskLimit"}, reason) {
			continue
		}
		f.told[reason] = true
		message := fmt.Sprintf("The tasks are not starting (%s)", reason)
		if i := slices.IndexFunc(meanings, func(m [2]string) bool { return strings.Contains(reason, m[0]) }); i >= 0 {
			message += ": " + meanings[i][1]
		}
		f.Notify(message + ".")
	}
}

package slurm

import (
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/google/shlex"

	"decider/internal/fault"
)

// reserved are the sbatch options that would hide tasks from us.
var reserved = []string{
	"--array", "-a", "--job-name", "-J", "--output", "-o", "--error", "-e", "--chdir", "-D",
	"--clusters", "-M", "--wait", "-W", "--wrap", "--test-only",
}

// otherCluster is the way to a cluster that squeue and scancel take too.
const otherCluster = "for another cluster, set SLURM_CLUSTERS to its one name, which all of Slurm's commands obey"

// ParseOptions splits the user's sbatch options as a shell would, with no
// expansion, and refuses those that cannot be passed on.
func ParseOptions(given []string) ([]string, error) {
	var options []string
	for _, text := range given {
		words, err := shlex.Split(text)
		if err != nil {
			return nil, fault.Inputf("--sbatch %q: %w", text, err)
		}
		options = append(options, words...)
	}
	for _, option := range options {
		switch name := reservedName(option); name {
		case "":
		case "--clusters", "-M":
			return nil, fault.Inputf("--sbatch cannot pass %s; %s", name, otherCluster)
		default:
			return nil, fault.Inputf("--sbatch cannot pass %s: Decider needs to control that to follow its tasks", name)
		}
	}
	return options, nil
}

// reservedName sees through abbreviations, and through short options run together.
func reservedName(option string) string {
	const takeNoValue = "HOQsv"
	name, _, _ := strings.Cut(option, "=")
	if letters, isShort := strings.CutPrefix(name, "-"); isShort && !strings.HasPrefix(letters, "-") {
		letters = strings.TrimLeft(letters, takeNoValue)
		name = "-" + letters[:min(1, len(letters))]
	}
	i := slices.IndexFunc(reserved, func(r string) bool { return strings.Trim(name, "-") != "" && strings.HasPrefix(r, name) })
	if i < 0 {
		return ""
	}
	return reserved[i]
}

// Check says what to do if Slurm's commands are missing, or would not all speak to one cluster.
func Check() error {
	clusters := os.Getenv("SLURM_CLUSTERS")
	if forSbatch := os.Getenv("SBATCH_CLUSTERS"); forSbatch != "" && forSbatch != clusters {
		return fault.Inputf("SBATCH_CLUSTERS=%s would send tasks where Decider cannot follow them; unset it, or %s", forSbatch, otherCluster)
	}
	if clusters == "all" || strings.Contains(clusters, ",") {
		return fault.Inputf("SLURM_CLUSTERS=%s names several clusters, and Decider follows its tasks on one", clusters)
	}
	return checkCommands()
}

func checkCommands() error {
	for _, name := range []string{"sbatch", "squeue", "scancel", "scontrol"} {
		if _, err := exec.LookPath(name); err != nil {
			return fmt.Errorf("there is no %s on the PATH; run this on the cluster's login node, or use --executor local", name)
		}
	}
	return nil
}

package fault

import (
	"strings"
	"testing"
)

func TestUnknown(t *testing.T) {
	for name, want := range map[string]string{
		"ndsim":  `unknown engine "ndsim"; did you mean "ndnsim"?`,
		"ndn":    `unknown engine "ndn"; did you mean "ndnsim"?`,
		"NS-3":   `unknown engine "NS-3"; did you mean "ns3"?`,
		"icarus": `unknown engine "icarus"; choose from go, ndnsim, ns3`,
	} {
		if got := Unknown("engine", name, []string{"ns3", "ndnsim", "go"}).Error(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestWideLettersAreNotTakenForManySlips(t *testing.T) {
	for name, want := range map[string]string{"ｔｒｅｅ": `did you mean "tree"`, "дерево": "choose from"} {
		if err := Unknown("value", name, []string{"grid", "tree"}); !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

package world

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"decider/internal/input/experiment"
	"decider/internal/testkit/testfile"
)

// The car is there from 110 s to 120 s by the file's clock, which starts at 100 s.
const street = `<fcd-export>
<timestep time="100"><vehicle id="bus" x="0" y="0"/></timestep>
<timestep time="110"><vehicle id="bus" x="0" y="0"/><vehicle id="car" x="5" y="0"/></timestep>
<timestep time="120"><vehicle id="bus" x="0" y="0"/><vehicle id="car" x="9" y="0"/></timestep>
<timestep time="140"><vehicle id="bus" x="1" y="0"/></timestep>
</fcd-export>`

// buildBeside returns the first request's time, and all that was said.
func buildBeside(t *testing.T, text, links, times string) (time.Duration, string) {
	dir, trace := t.TempDir(), "time,node,object\n"
	for at := range strings.FieldsSeq(times) {
		trace += fmt.Sprintf("%s,car,x\n", at)
	}
	testfile.Write(t, filepath.Join(dir, "f"), links)
	testfile.Write(t, filepath.Join(dir, "t"), trace)
	e, err := experiment.Parse(filepath.Join(dir, "x.yaml"), []byte(text), experiment.Overrides{IgnoreEnv: true})
	if err != nil {
		t.Fatal(err)
	}
	w, warnings, err := Build(e.Runs()[0])
	if err != nil {
		return 0, err.Error()
	}
	return requestsOf(t, w)[0].At, strings.Join(warnings, "\n")
}

func TestATraceKeepsTheClockOfContacts(t *testing.T) {
	const contacts, motion, passes = "contacts: f", "motion: f, range: 50", "car,bus,0,10\ncar,bus,100,inf\n"
	for _, c := range []struct {
		topology, workload, links, times string
		first                            time.Duration
		says                             string
	}{
		{contacts, "", passes, "110 120", 110, ""},
		{contacts, "time_scale: 0.5", passes, "220 240", 110, ""},
		{contacts, "", passes, "120 110", 110, "sorted"},
		{contacts, "", passes, "1700000000 1700000005", 0, "do not fit"},
		{contacts, "duration: 60s", passes, "110 120", 0, "the first request is at 110s"},
		{motion, "", street, "112 115", 12, ""},
		{motion, "", street, "12 25", 13, "do not fit"},
		{"file: f", "", "car bus\n", "110 120", 0, ""},
	} {
		text := fmt.Sprintf("topology: {producers: bus, %s}\nworkload: {trace: t, %s}", c.topology, c.workload)
		first, said := buildBeside(t, text, c.links, c.times)
		if first != c.first*time.Second || !strings.Contains(said, c.says) || strings.Contains(said, "do not fit") != (c.says == "do not fit") {
			t.Errorf("%s with %s: the first request is at %v, with %q", text, c.times, first, said)
		}
	}
}

func TestRequestsThatAreNotMadeAreOwnedUpTo(t *testing.T) {
	const motion = "topology: {motion: f, range: 50, producers: %s}\nworkload: {duration: 40s}"
	for text, want := range map[string]string{
		fmt.Sprintf(motion, "bus"):                                "consumers are not there for 75 %",
		fmt.Sprintf(motion, "car"):                                "producers are not there for 75 %",
		"topology: {file: f}":                                     "give it as topology.contacts, or",
		"workload: {requests: 5000, mix: [{rate: 10, stop: 5s}]}": "stopped after about 50 requests",
	} {
		if _, said := buildBeside(t, text, street, ""); !strings.Contains(said, want) {
			t.Errorf("%s: got %q, want %q", text, said, want)
		}
	}
}

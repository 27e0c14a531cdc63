package replay

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"decider/internal/input/experiment"
	"decider/internal/session"
	"decider/internal/testkit/testfile"
	"decider/internal/world"
	_ "decider/strategies"
)

func TestARunOnMovingNodesMoves(t *testing.T) {
	trace := testfile.New(t, "fcd.xml", `<fcd-export><timestep time="0"/>
<timestep time="2"><vehicle id="car" x="-100" y="5"/></timestep>
<timestep time="6"><vehicle id="car" x="100" y="5"/></timestep>
<timestep time="10"><vehicle id="bus" x="0" y="0"/></timestep></fcd-export>`)
	e, err := experiment.Parse("test", []byte("topology: {range: 50, fixed: [{node: rsu, x: 0, y: 5}]}\nworkload: {duration: 11s}"),
		experiment.Overrides{Set: []string{"topology.motion=" + strconv.Quote(trace)}, IgnoreEnv: true})
	if err != nil {
		t.Fatal(err)
	}
	built, _, err := world.Build(e.Runs()[0])
	if err != nil {
		t.Fatal(err)
	}
	engine, err := session.Prepare(t.Context(), "go", session.Options{Deadline: session.DefaultDeadline})
	if err != nil {
		t.Fatal(err)
	}
	log, err := os.Create(filepath.Join(t.TempDir(), "run.log"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = log.Close() }()
	if _, err := engine.Run(t.Context(), built, e.Runs()[0], session.Taps{Log: log}); err != nil {
		t.Fatal(err)
	}
	f := shot(t, log.Name(), Options{}, 9999)
	got := fmt.Sprintf("%v %.0f %v %v", f.Nodes[0].Moves, f.Nodes[0].Away, f.Links, f.Changes)
	const want = "[[0 -100 5 0 0] [2 -100 5 50 0] [6 100 5 0 0]] [[0 2] [6 9223372037]] [{0 2 false false} {1 2 false false}] " +
		"[{2.999999999 0 true} {4.999999999 0 false} {10 1 true}]"
	if got != want {
		t.Errorf("the car's moves and absences, the links and their changes are\n%s, want\n%s", got, want)
	}
}

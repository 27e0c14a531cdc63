package bridge_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/vmihailenco/msgpack/v5"

	"decider/bridge"
	"decider/internal/model"
	"decider/internal/testkit/enginetest"
	"decider/internal/testkit/testfile"
)

// A client that lacks a feature would run on without it, and give wrong numbers.
func TestOnlyAClientThatKnowsAFeatureGetsAWorldWithIt(t *testing.T) {
	contacts := "topology.contacts=" + strconv.Quote(testfile.New(t, "contacts", "a,b,0,5\n"))
	for _, c := range []struct{ key, strategy, set, refusal string }{
		{"contacts", "lce", contacts, "the run has topology.contacts or topology.motion"},
		{"contacts", "lce", "catalog.replicas=2", "the run has replicas"},
		{"forwards", "round-robin", "cache.size=0", "the run takes part in forwarding"},
		{"forwards", "lce", "interest.pit_limit=5", "the run takes part in forwarding"},
	} {
		world := enginetest.Parse(t, "{workload: {duration: 1s}, topology: {generator: path, producers: [r0, r1], consumers: r4}}", c.strategy, c.set).Scenario
		for knows, want := range map[bool]string{true: "[welcome 1", false: "[error " + c.refusal} {
			socket := dealer(t, func(conn *bridge.Conn) error {
				core, err := startCore(model.Setup{World: world, Eviction: model.PolicyLRU}, c.strategy)
				if err == nil {
					_, err = conn.Serve(core, bridge.Options{})
				}
				return err
			})
			hello, err := msgpack.Marshal([]any{"hello", 1, map[string]any{"client": "test", c.key: knows}})
			if err != nil {
				t.Fatal(err)
			}
			if reply := fmt.Sprint(unpacked(exchange(t, socket, hello))); !strings.HasPrefix(reply, want) {
				t.Errorf("got %.100s, want %s", reply, want)
			}
		}
	}
}

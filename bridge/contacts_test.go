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

func TestOnlyAClientThatKnowsContactsGetsAWorldWithThem(t *testing.T) {
	file := testfile.New(t, "contacts", "a,b,0,5\n")
	world := enginetest.Parse(t, "workload: {duration: 1s}", "lce", "topology.contacts="+strconv.Quote(file)).Scenario
	for knows, want := range map[bool]string{true: "[welcome 1", false: "[error the run has topology.contacts or topology.motion"} {
		socket := dealer(t, func(conn *bridge.Conn) error {
			core, err := startCore(model.Setup{World: world, Eviction: model.PolicyLRU}, "lce")
			if err == nil {
				_, err = conn.Serve(core, bridge.Options{})
			}
			return err
		})
		said := map[string]any{"client": "test"}
		if knows {
			said["contacts"] = true
		}
		hello, err := msgpack.Marshal([]any{"hello", 1, said})
		if err != nil {
			t.Fatal(err)
		}
		if reply := fmt.Sprint(unpacked(exchange(t, socket, hello))); !strings.HasPrefix(reply, want) {
			t.Errorf("got %.100s, want %s", reply, want)
		}
	}
}

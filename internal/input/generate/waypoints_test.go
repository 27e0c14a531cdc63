package generate

import (
	"bytes"
	"os"
	"testing"
)

func TestTheExamplesTraceIsWhatItsHeaderSays(t *testing.T) {
	file, err := os.ReadFile("../../../examples/moving/town.ns_movements")
	if err != nil {
		t.Fatal(err)
	}
	town := Waypoints{Nodes: 40, Side: 1000, Seconds: 600, Speeds: []Range{{Min: 1, Max: 2}, {Min: 10, Max: 20}}}
	if !bytes.HasSuffix(bytes.ReplaceAll(file, []byte("\r"), nil), town.Trace(1)) {
		t.Error("the trace is not these random waypoints")
	}
}

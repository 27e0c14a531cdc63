package bridge

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"testing"
	"time"

	"decider/internal/model"
)

// golden returns a message of protocol version 1. The C++ tests read the same
// files, and they never change.
func golden(tb testing.TB, name string) []byte {
	data, err := os.ReadFile(filepath.Join("testdata", "v1", name+".msgpack"))
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

func TestDecodesGoldenMessages(t *testing.T) {
	if hello, err := decodeHello(golden(t, "hello")); err != nil || hello != (Hello{Client: "ns3"}) {
		t.Errorf("hello: %+v, %v", hello, err)
	}
	hello, err := decodeHello(golden(t, "hello-network"))
	if err != nil {
		t.Fatal(err)
	}
	world, err := hello.World(1)
	wantGraph := &model.Graph{
		Nodes: []model.Node{{Name: "user", X: 1.5, Y: -2.25, Placed: true}, {Name: "origin"}},
		Links: []model.Link{{A: 0, B: 1, Rate: 1e6, Delay: 10 * time.Millisecond, Queue: 20, Weight: 1, Cost: 1}},
	}
	if err != nil || !reflect.DeepEqual(world.Graph, wantGraph) || world.Capacity[0] != 102400 || world.Producers[0] != 1 || world.Lifetime != 2*time.Second {
		t.Errorf("scenario: %+v, %v", world, err)
	}
	for name, want := range map[string]message{
		"events": {kind: "events", names: []string{"/a/1"}, events: []event{
			{eventRequest, 5 * time.Second, 0, -1, 0, 0, 0, ""}, {eventInterest, 5 * time.Second, 0, -1, 0, 8, 2, ""},
		}},
		"more":   {kind: "more"},
		"finish": {kind: "finish", time: 7 * time.Second, counts: []model.LinkCount{{Interests: 3, Data: 2, Nacks: 1, Bytes: 2300}}, nativeHits: 9},
	} {
		var got message
		if err := new(decoder).decode(golden(t, name), &got); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: %+v, %v", name, got, err)
		}
	}
}

func TestEncodesGoldenMessages(t *testing.T) {
	for name, got := range map[string][]byte{
		"welcome": new(encoder).welcome(&welcome{
			Deadline: 30e9, Lockstep: true, WaitMiss: []bool{true, false}, WaitData: []bool{false, true},
			World: &builtWorld{
				Stores: []int64{10, 0}, Routes: []route{{Producer: 1, Faces: []int32{0, -1}}}, Streams: []stream{{50, 4, 1e9, 1e8}},
				Links:   []link{{0, 1, 1e9, 2e6, 100, 1 << 63, []uint64{7, 1<<64 - 1}}},
				Payload: 1024, InterestBytes: 35, DataBytes: 1069, NackBytes: 44, Lifetime: 2e9, RetryAfter: 2001e6, Retries: 3,
			},
		}),
		"answer": new(encoder).answer(300, []model.Action{
			{Kind: model.Send, Node: 1, Face: 1, Back: model.NoFace, Object: 70000, Origin: 1, Tag: model.NewTag(299, model.Pushed)},
			{Kind: model.Wake, Tag: 5, At: 6 * time.Second},
		}, []model.Copy{{Node: 0, Object: 12}}, pace{}),
		"requests": new(encoder).requests(900, []model.Request{{At: 800, Object: 2, Chunks: 3}}, &model.Catalog{Origins: []int32{0, 0, 1}}),
		"done":     new(encoder).done(),
		"error":    encodeError(errors.New("no such node")),
	} {
		if want := golden(t, name); !bytes.Equal(got, want) {
			t.Errorf("%s:\n got %x\nwant %x", name, got, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, name := range []string{"hello", "hello-network", "events", "more", "finish"} {
		f.Add(golden(f, name))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var m message
		if err := new(decoder).decode(data, &m); err == nil && eventFields*len(m.events)+len(m.names) > len(data) {
			t.Errorf("%d events and %d names from %d bytes", len(m.events), len(m.names), len(data))
		}
		hello, err := decodeHello(data)
		if err != nil {
			return
		}
		if world, err := hello.World(1); err == nil && len(world.Graph.Faces()) != len(world.Capacity) {
			t.Error("the scenario is inconsistent")
		}
	})
}

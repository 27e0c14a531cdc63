package bridge

import (
	"decider/internal/engine"
	"decider/internal/model"
)

type welcome struct {
	Deadline    int64       `msgpack:"deadline"`
	Lockstep    bool        `msgpack:"lockstep"`
	WaitHit     bool        `msgpack:"wait_hit"`
	WaitMiss    []bool      `msgpack:"wait_miss"`
	WaitData    []bool      `msgpack:"wait_data"`
	WaitWatched bool        `msgpack:"wait_watched,omitempty"`
	Follows     []int       `msgpack:"follows,omitempty"`
	Inert       []eventKind `msgpack:"inert,omitempty"`
	Overhear    []bool      `msgpack:"overhear,omitempty"`
	Video       []string    `msgpack:"video,omitempty"`
	Silence     int64       `msgpack:"silence,omitempty"`
	World       *builtWorld `msgpack:"scenario,omitempty"`
}

// builtWorld is what our own simulator builds.
type builtWorld struct {
	Stores        []int64  `msgpack:"stores"`
	Links         []link   `msgpack:"links"`
	Routes        []route  `msgpack:"routes"`
	Streams       []stream `msgpack:"streams"`
	Flood         bool     `msgpack:"flood"`
	Native        bool     `msgpack:"native"`
	Payload       int      `msgpack:"payload"`
	InterestBytes int      `msgpack:"interest_bytes"`
	DataBytes     int      `msgpack:"data_bytes"`
	NackBytes     int      `msgpack:"nack_bytes"`
	Lifetime      int64    `msgpack:"lifetime"`
	RetryAfter    int64    `msgpack:"retry_after"`
	Retries       int      `msgpack:"retries"`
	HopLimit      int      `msgpack:"hop_limit,omitempty"`
	Transfers     bool     `msgpack:"transfers,omitempty"`
	FreshFirsts   []int32  `msgpack:"fresh_firsts,omitempty"`
	FreshPeriods  []int64  `msgpack:"fresh_periods,omitempty"`
	MissingFirst  int32    `msgpack:"missing_first,omitempty"`
	MissingCount  int32    `msgpack:"missing_count,omitempty"`
}

type route struct {
	Producer int32   `msgpack:"producer"`
	Replicas []int32 `msgpack:"replicas,omitempty"`
	Faces    []int32 `msgpack:"faces"`
}

type stream struct {
	First  int32 `msgpack:"first"`
	Count  int32 `msgpack:"count"`
	Start  int64 `msgpack:"start"`
	Period int64 `msgpack:"period"`
}

func (c *Conn) welcomeFor(core engine.Core, o Options) *welcome {
	waits := core.Waits()
	w := &welcome{Deadline: int64(c.deadline), Lockstep: o.Lockstep, WaitHit: waits.Hit, WaitMiss: waits.Miss, WaitData: waits.Data}
	w.Follows = followsOf(waits)
	if c.Hello.Network == nil {
		w.World = describe(core)
		w.World.Native = o.Native
	} else if c.Hello.Network.Observes {
		w.Inert = inertKinds(core.Inert())
		declared := core.Scenario().Declared()
		w.Video, w.Silence, w.Overhear = declared.Video, int64(declared.Silence), core.Scenario().Overhearing()
	}
	return w
}

func describe(core engine.Core) *builtWorld {
	world := core.World()
	sizes := model.FramesIn(world)
	s := &builtWorld{
		Flood: world.Flood, Payload: world.Payload, InterestBytes: sizes.Interest, DataBytes: sizes.Data, NackBytes: sizes.Nack,
		Lifetime: int64(world.Lifetime), RetryAfter: int64(world.RetryAfter()), Retries: world.Retries, HopLimit: world.HopLimit,
		Transfers: world.Transfers(),
	}
	s.FreshFirsts, s.FreshPeriods = world.Catalog.FreshnessRuns()
	if count := world.Catalog.Missing.Count; count > 0 {
		s.MissingFirst, s.MissingCount = int32(len(world.Catalog.Origins)), count
	}
	for _, capacity := range world.Capacity {
		s.Stores = append(s.Stores, max(capacity/max(world.Catalog.Size, 1), min(capacity, 1)))
	}
	for i := range int32(len(world.Graph.Links)) {
		l := &world.Graph.Links[i]
		described := link{A: int64(l.A), B: int64(l.B), Rate: l.Rate, Delay: int64(l.Delay), Queue: int64(l.Queue)}
		described.LossBelow = l.LossThreshold()
		if described.LossBelow != 0 {
			described.LossKeys = []uint64{model.LossKey(world.Seed, 2*i), model.LossKey(world.Seed, 2*i+1)}
		}
		s.Links = append(s.Links, described)
	}
	for _, producer := range world.Producers {
		r := route{Producer: producer, Replicas: world.Catalog.Replicas[producer]}
		if !world.Flood {
			r.Faces = core.Routes().ToProducers(producer).Face
		}
		s.Routes = append(s.Routes, r)
	}
	for _, st := range world.Catalog.Streams {
		s.Streams = append(s.Streams, stream{st.First, st.Count, int64(st.Start), int64(st.Period)})
	}
	return s
}

package replica

import (
	"io"
	"slices"

	"decider/internal/fault"
	"decider/internal/model"
	"decider/internal/twin/recording"
)

// Foresight is the catalogue and the future of a twin, for strategies that cannot do without.
// Its objects are the twin's names, in order.
type Foresight struct {
	twin    *recording.Twin
	objects []model.KnownObject
	answers []recording.Answer
	// demand holds each node's requests for each object, and total all of them.
	demand map[model.Copy]float64
	total  float64
	nodes  int
}

// Foresee reads a twin through.
func Foresee(twin *recording.Twin, nodes int) (*Foresight, error) {
	f := &Foresight{twin: twin, demand: map[model.Copy]float64{}, nodes: nodes}
	events, err := twin.Events(nodes)
	if err != nil {
		return nil, err
	}
	defer events.Close()
	producers := map[string]recording.Face{}
	for err = events.Next(); err == nil && events.Kind != recording.End; err = events.Next() {
		if isRequest(&events.Event) {
			f.demand[model.Copy{Node: twin.Faces[events.At].Node, Object: events.Name}]++
			f.total++
		}
		if _, known := producers[events.Text]; events.Kind != recording.Routed || known {
			continue
		}
		if i := slices.IndexFunc(events.Faces, f.produces); i >= 0 {
			producers[events.Text] = twin.Faces[events.Faces[i]]
		}
	}
	if err != nil {
		return nil, err
	}
	for _, name := range twin.Names {
		producer, found := longest(producers, name.URI)
		if !found {
			return nil, fault.Inputf("the twin has no catalogue to tell, since no application produces %s", name.URI)
		}
		answer := *producer.Application.Answer
		if name.Answer != nil && name.Answer.Payload >= 0 {
			answer = *name.Answer
		}
		answer.Delay = 0
		f.answers = append(f.answers, answer)
		f.objects = append(f.objects, model.KnownObject{Name: name.URI, Producer: producer.Node, Size: answer.Payload, Freshness: answer.Freshness})
	}
	return f, nil
}

func isRequest(e *recording.Event) bool {
	return e.Kind == recording.Asked || e.Kind == recording.Early
}

func (f *Foresight) produces(face int32) bool {
	a := f.twin.Faces[face].Application
	return a != nil && a.Answer != nil
}

// Show puts the catalogue, the demand and the requests into a scenario's setup.
func (f *Foresight) Show(setup *model.Setup) {
	setup.Scenario.Catalogue = f.objects
	setup.World.Demand = func() (model.DemandFunc, error) {
		return func(node, object int32) float64 { return f.demand[model.Copy{Node: node, Object: object}] / f.total }, nil
	}
	setup.World.Requests = func() (model.RequestSource, error) {
		events, err := f.twin.Events(f.nodes)
		return &requests{events, f.twin}, err
	}
}

// tell gives the names the ids and the Data that the core knows them by.
func (f *Foresight) tell(ns *names) {
	if f == nil {
		return
	}
	for i, answer := range f.answers {
		n := &ns.all[i]
		n.object, n.data, n.made, n.told = int32(i), answer, true, true
		ns.byObject = append(ns.byObject, int32(i))
	}
}

// requests are those of the recorded run.
type requests struct {
	events *recording.Events
	twin   *recording.Twin
}

func (r *requests) Read(buf []model.Request) (n int, err error) {
	for e := r.events; n < len(buf); {
		if e.Kind == recording.End {
			return n, io.EOF
		}
		if err := e.Next(); err != nil {
			return n, err
		}
		if isRequest(&e.Event) {
			buf[n] = model.Request{At: e.Time, Node: r.twin.Faces[e.At].Node, Object: e.Name, Chunks: 1}
			n++
		}
	}
	return n, nil
}

func (r *requests) Close() error {
	r.events.Close()
	return nil
}

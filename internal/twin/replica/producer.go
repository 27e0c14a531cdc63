package replica

import (
	"cmp"
	"math"
	"slices"

	"decider/internal/model"
	"decider/internal/twin/recording"
)

const stockProducer = "ns3::ndn::Producer"

// answerAt returns nil if the application does not answer the name.
func (s *simulation) answerAt(a *application, name int32) *recording.Answer {
	answer := cmp.Or(s.names.all[name].Answer, a.Answer)
	if answer == nil || answer.Payload < 0 {
		return nil
	}
	return answer
}

func (s *simulation) askProducer(face, name int32) {
	a := s.faces[face].app
	if s.names.all[name].Answer == nil && a.Type != stockProducer {
		s.depart(newName, a.node)
	}
	switch answer := s.answerAt(a, name); {
	case answer == nil:
	case s.now+answer.Delay > 0:
		s.schedule(s.now+answer.Delay, face, &packet{kind: produce, name: name})
	default:
		// At time 0 its answer comes among NFD's management, where the recording says.
		a.owed = append(a.owed, name)
		s.orders += 2
		s.agenda.add(0, place{0, math.MaxInt64 + s.orders}, face, &packet{kind: produceLast, name: name})
	}
}

// pays reports whether the application owed the name, which it now does no more.
func (a *application) pays(name int32) bool {
	i := slices.Index(a.owed, name)
	if i >= 0 {
		a.owed = slices.Delete(a.owed, i, i+1)
	}
	return i >= 0
}

func (s *simulation) produceAtStart(a *application, name int32) {
	if (a.pays(name) || s.script.takingOver) && s.answerAt(a, name) != nil {
		s.produce(a, name)
	}
}

func (s *simulation) produceLast(a *application, name int32) {
	if a.pays(name) {
		s.depart(recordedTie, a.node)
		s.produce(a, name)
	}
}

func (s *simulation) produce(a *application, name int32) {
	if !a.open {
		return
	}
	s.make(a.node, name, *s.answerAt(a, name))
	s.onData(a.face, model.AppFace, &packet{kind: data, name: name, to: anyFace})
}

package replica

import "time"

// pollPeriod is how often a scenario looks for failed links and silent neighbours.
const pollPeriod = 100 * time.Millisecond

// link is a link as the core knows it. On a shared medium it stands for its first end
// hearing its second.
type link struct {
	ends    [2]int32 // faces
	up      bool
	heardAt time.Duration
}

// near returns the face that sends on the core's face, and far the one at its other end.
func (s *simulation) near(face int32) int32 { return s.links[face>>1].ends[face&1] }
func (s *simulation) far(face int32) int32  { return s.near(face ^ 1) }

// hear notes a frame on a shared medium, and returns the core's face toward its sender.
func (s *simulation) hear(at, from int32) int32 {
	d := s.faces[at].device
	face, known := d.heard[from]
	if known {
		s.links[face>>1].heardAt = s.now
		s.setUp(face, true)
		return face
	}
	face = int32(2 * len(s.links))
	d.heard[from] = face
	s.links = append(s.links, link{[2]int32{at, from}, true, s.now})
	s.scenario.Linked(s.now, s.faces[at].node, s.faces[from].node, false)
	s.obey()
	return face
}

func (s *simulation) setUp(face int32, up bool) {
	if s.links[face>>1].up == up {
		return
	}
	s.links[face>>1].up = up
	s.scenario.Link(s.now, face, up)
	s.obey()
}

func (s *simulation) poll() {
	for i := range int32(len(s.links)) {
		l := &s.links[i]
		a, b := s.faces[l.ends[0]].device, s.faces[l.ends[1]].device
		if a.Link >= 0 {
			s.setUp(2*i, a.link.Loss < 1 && b.link.Loss < 1)
		} else if l.up {
			s.setUp(2*i, s.now-l.heardAt < s.silence)
		}
	}
	if len(s.links) > len(s.counts)-1 {
		s.scenario.Tick(s.now)
	}
	if s.now%sweepPeriod == 0 {
		s.sweep()
	}
	s.schedule(s.now+pollPeriod, 0, &packet{kind: poll})
}

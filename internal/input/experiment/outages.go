package experiment

import "time"

// DefaultNotice is how long beforehand a node knows that it will leave.
const DefaultNotice = 100 * time.Millisecond

func readOutages(root *section) []Outage {
	var outages []Outage
	for _, s := range root.items("outages", "node", "link", "at", "for", "notice") {
		s.require("at")
		o := Outage{
			Key:    s.path,
			At:     s.duration("at", 0, 0, MaxDuration),
			Notice: s.duration("notice", DefaultNotice, 0, MaxDuration),
		}
		if s.has("for") {
			o.For = s.duration("for", 1, 1, MaxDuration)
		}
		switch {
		case s.isAuto("node") == !s.has("link"):
			s.fail(keyErrorf(s.path, "give either a node or a link"))
		case s.has("link"):
			o.Link = s.names("link", s.given["link"])
			if len(o.Link) != 2 {
				s.failf("link", "must name the link's two ends, as in [r0, r1]")
			}
		default:
			o.Node = s.selector("node", nil, AmongAny)
		}
		outages = append(outages, o)
	}
	return outages
}

func readChurn(s *section) *Churn {
	if len(s.given) == 0 {
		return nil
	}
	s.require("up", "down")
	return &Churn{
		Nodes:  s.selector("nodes", nil, AmongAny),
		Up:     s.duration("up", time.Second, time.Microsecond, MaxDuration),
		Down:   s.duration("down", time.Second, time.Microsecond, MaxDuration),
		Notice: s.duration("notice", DefaultNotice, 0, MaxDuration),
	}
}

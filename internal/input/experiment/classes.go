package experiment

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"decider/internal/fault"
	"decider/internal/model"
)

// Class is a part of the requests: who asks, when, and for what by which law.
type Class struct {
	Name string // empty unless it is measured as a group
	// Share is of the workload's rate. Those of the classes without OwnRate sum to 1.
	Share     float64
	OwnRate   bool
	Rate      float64   // requests a second, with OwnRate
	Consumers *Selector // nil for all
	// Start and Stop bound the times of its requests. A Stop of 0 is no bound.
	Start, Stop time.Duration

	// Missing says that each request is for a new name that does not exist. None of
	// the fields below then applies.
	Missing bool
	// ObjectsOf, if not empty, names an earlier class whose objects this one asks for.
	ObjectsOf   string
	Video       bool
	Objects     int // whole videos, for video; 0 with ShotNoise
	ShotNoise   *ShotNoise
	Zipf, Q     float64
	Size        Sizes // of an object, or of a chunk
	Chunks      int   // 1 but for video
	Correlation float64
}

// HasObjects reports whether the class adds objects to the catalogue.
func (c Class) HasObjects() bool { return !c.Missing && c.ObjectsOf == "" }

// Timed reports whether the class starts late or stops early.
func (c Class) Timed() bool { return c.Start > 0 || c.Stop > 0 }

// Within returns from when to when the class asks in a workload of so many seconds.
func (c Class) Within(seconds float64) (from, to float64) {
	if c.Stop > 0 {
		seconds = min(seconds, c.Stop.Seconds())
	}
	return min(c.Start.Seconds(), seconds), seconds
}

// RateOf returns a class's requests a second, while it asks.
func (w Workload) RateOf(c Class) float64 {
	if c.OwnRate {
		return c.Rate
	}
	return w.Rate * c.Share
}

// Even reports whether Rate is that of all requests, at all times.
func (w Workload) Even() bool {
	return !slices.ContainsFunc(w.Classes, func(c Class) bool { return c.OwnRate || c.Timed() })
}

// ExpectedOf returns the mean number of a class's requests in the first so many seconds.
func (w Workload) ExpectedOf(c Class, seconds float64) float64 {
	from, to := c.Within(seconds)
	return w.RateOf(c) * (to - from)
}

// Expected is the same for all classes together.
func (w Workload) Expected(seconds float64) (requests float64) {
	if w.Even() {
		return w.Rate * seconds
	}
	for _, c := range w.Classes {
		requests += w.ExpectedOf(c, seconds)
	}
	return requests
}

// MostOf returns a number that a class's requests stay below, whatever the seed.
func (w Workload) MostOf(c Class) float64 {
	mean := w.ExpectedOf(c, w.Horizon())
	if mean == 0 {
		return 0
	}
	return math.Ceil(mean+8*math.Sqrt(mean)) + 20
}

// timeOf returns when so many requests are expected to have been made, or else when
// the last class stops.
func (w Workload) timeOf(requests float64) float64 {
	if w.Even() {
		return requests / w.Rate
	}
	var turns []float64
	var lastRate float64
	for _, c := range w.Classes {
		if w.RateOf(c) == 0 {
			continue
		}
		turns = append(turns, c.Start.Seconds(), c.Stop.Seconds())
		if c.Stop == 0 {
			lastRate += w.RateOf(c)
		}
	}
	slices.Sort(turns)
	var from, made float64
	for _, to := range turns {
		due := w.Expected(to)
		if due >= requests {
			return from + (to-from)*(requests-made)/(due-made)
		}
		from, made = to, due
	}
	if lastRate == 0 {
		return from
	}
	return from + (requests-made)/lastRate
}

// asks reports whether any request is made for a stored object or a missing name.
func (w Workload) asks() bool {
	return w.Rate > 0 || slices.ContainsFunc(w.Classes, func(c Class) bool { return c.Rate > 0 })
}

// everyClassHasRate looks ahead, since the workload's rate then has no effect.
func everyClassHasRate(workload *section) bool {
	items, _ := workload.given["mix"].([]any)
	return len(items) > 0 && !workload.has("trace") && !slices.ContainsFunc(items, func(item any) bool {
		keys, _ := item.(map[string]any)
		return keys["rate"] == nil
	})
}

func readClasses(s, catalog *section) []Class {
	items := s.items("mix", "name", "consumers", "start", "stop", "rate", "share",
		"type", "objects", "zipf", "q", "size", "chunks", "correlation", "shot_noise")
	var classes []Class
	for _, item := range items {
		c := readWanted(item, s, catalog, classes)
		readAskers(item, &c, classes)
		classes = append(classes, c)
	}
	if len(items) == 0 {
		classes = []Class{readClass(nil, s, catalog)}
	}
	var shares, objects float64
	for _, c := range classes {
		shares += c.Share
		if c.HasObjects() {
			objects += float64(c.Objects) * float64(c.Chunks)
		}
	}
	switch {
	case shares == 0 && !everyClassHasRate(s):
		s.failf("mix", "needs a class with a share above 0")
	case !slices.ContainsFunc(classes, Class.HasObjects):
		s.failf("mix", "needs a class whose objects exist; it may have a rate of 0")
	case objects > MaxObjects:
		catalog.failf("objects", "%.3g objects and chunks in all; the limit is %d", objects, MaxObjects)
	}
	for i := range classes {
		classes[i].Share /= cmp.Or(shares, 1)
	}
	return classes
}

// readAskers reads who asks, when and how often.
func readAskers(item *section, c *Class, earlier []Class) {
	if item.has("name") {
		c.Name = strings.ToLower(item.text("name"))
		switch {
		case !groupName.MatchString(c.Name):
			item.failf("name", "must be letters, digits, hyphens and underscores, and begin with a letter")
		case classNamed(earlier, c.Name) != nil:
			item.failf("name", "an earlier class is called %s too", c.Name)
		}
	}
	if item.has("consumers") {
		if rule := item.selector("consumers", nil, AmongAny); !rule.IsAuto() {
			c.Consumers = &rule
		}
	}
	if item.has("start") {
		c.Start = item.duration("start", 0, 0, MaxDuration)
	}
	if !item.isOff("stop") {
		c.Stop = item.duration("stop", MaxDuration, 0, MaxDuration)
		if c.Stop <= c.Start {
			item.failf("stop", "must be later than start")
		}
	}
	switch {
	case item.has("rate") && item.has("share"):
		item.failf("rate", "give a rate of the class's own or a share of workload.rate, not both")
	case item.has("rate"):
		c.Share, c.OwnRate, c.Rate = 0, true, item.number("rate", 0, 0, maxRate)
	default:
		c.Share = item.number("share", 1, 0, 1e9)
	}
}

func classNamed(classes []Class, name string) *Class {
	if i := slices.IndexFunc(classes, func(c Class) bool { return c.Name == name }); i >= 0 {
		return &classes[i]
	}
	return nil
}

func namesOf(classes []Class) (names []string) {
	for _, c := range classes {
		if c.Name != "" {
			names = append(names, c.Name)
		}
	}
	return names
}

const missingType = "missing"

// readWanted reads what a class of the mix asks for.
func readWanted(item, workload, catalog *section, earlier []Class) Class {
	kind, _ := textOf(item.given["type"])
	objects, _ := textOf(item.given["objects"])
	switch {
	case strings.EqualFold(kind, missingType):
		item.resolved["type"] = missingType
		return Class{Missing: true, Chunks: 1}
	case groupName.MatchString(strings.ToLower(objects)):
		return readBorrower(item, workload, earlier)
	}
	return readClass(item, workload, catalog)
}

// readBorrower reads a class that asks for an earlier one's objects, by a law of its own.
func readBorrower(item, workload *section, earlier []Class) Class {
	name := strings.ToLower(item.text("objects"))
	owner := classNamed(earlier, name)
	switch {
	case owner == nil:
		item.failf("objects", "must be a number, or the name of an earlier class: %w", fault.Unknown("class", name, namesOf(earlier)))
	case !owner.HasObjects():
		item.failf("objects", "class %s has no objects of its own", name)
	case owner.ShotNoise != nil:
		item.failf("objects", "the objects of class %s have shot noise, and so no ranks to ask by", name)
	default:
		c := Class{ObjectsOf: name, Video: owner.Video, Objects: owner.Objects, Size: owner.Size, Chunks: owner.Chunks}
		c.Zipf = inherit(item, "zipf", workload).number("zipf", 0.8, 0, 100)
		c.Q = inherit(item, "q", workload).number("q", 0, 0, 1e9)
		if c.Video {
			c.Correlation = inherit(item, "correlation", workload).number("correlation", 0.9, 0, 1)
		}
		return c
	}
	return Class{Missing: true, Chunks: 1}
}

// inherit returns the mix's item, if there is one and it has the key, and else the outer section.
func inherit(item *section, name string, outer *section) *section {
	if item != nil && item.has(name) {
		return item
	}
	return outer
}

// readClass reads a class with objects of its own. Without a mix, item is nil.
func readClass(item, workload, catalog *section) Class {
	c := Class{
		Share:     1,
		Chunks:    1,
		Size:      inherit(item, "size", catalog).sizes("size"),
		Zipf:      inherit(item, "zipf", workload).number("zipf", 0.8, 0, 100),
		ShotNoise: readShotNoise(inherit(item, "shot_noise", workload)),
	}
	if c.ShotNoise == nil {
		c.Objects = inherit(item, "objects", catalog).integer("objects", 2000, 1, MaxObjects)
		c.Q = inherit(item, "q", workload).number("q", 0, 0, 1e9)
	}
	own, types := cmp.Or(item, workload), []string{"static", "video"}
	if own.has("chunks") {
		types = []string{"video", "static"}
	}
	if item != nil {
		types = append(types, missingType)
	}
	c.Video = own.choice("type", types...) == "video"
	if c.Video {
		c.Chunks = inherit(item, "chunks", workload).integer("chunks", 10, 1, 1e6)
		c.Correlation = inherit(item, "correlation", workload).number("correlation", 0.9, 0, 1)
	}
	return c
}

// groupClasses makes each named class a group, and checks the classes that the others name.
func groupClasses(root *section, m *Measure, classes []Class) {
	names := namesOf(classes)
	check := func(key string, s *model.Selection) {
		for _, name := range s.Classes {
			if !slices.Contains(names, name) {
				root.failf(key+".classes", "%w", fault.Unknown("class", name, names))
			}
		}
	}
	if m.Ignore != nil {
		check("measure.ignore", m.Ignore)
	}
	for _, group := range m.Groups {
		check("measure.groups."+group.Name, &group.Selection)
		if slices.Contains(names, group.Name) {
			root.failf("measure.groups."+group.Name, "the class of this name in workload.mix is a group already")
		}
	}
	for _, name := range names {
		if !ignoresClass(m.Ignore, name) {
			m.Groups = append(m.Groups, model.Group{Name: name, Selection: model.Selection{Classes: []string{name}}})
		}
	}
	if len(m.Groups) > model.MaxGroups {
		root.failf("workload.mix", "its named classes and measure.groups make %d groups; the limit is %d", len(m.Groups), model.MaxGroups)
	}
	slices.SortFunc(m.Groups, func(a, b model.Group) int { return cmp.Compare(a.Name, b.Name) })
}

// ignoresClass reports whether none of a class's requests is left to count.
func ignoresClass(ignore *model.Selection, name string) bool {
	return ignore != nil && ignore.OnlyClasses() && slices.Contains(ignore.Classes, name)
}

package decisions

import (
	"fmt"
	"reflect"
	"strings"

	"decider/internal/model"
)

// hooks holds the optional interfaces that the strategy has.
type hooks struct {
	request  RequestObserver
	interest InterestObserver
	answer   AnswerObserver
	data     DataObserver
	store    StoreObserver
	steer    Steerer
	router   Router
	fallback FallbackObserver
	hit      HitHandler
	room     RoomMaker
	after    DataHandler
	push     PushHandler
	evict    EvictionHandler
	notice   NoticeHandler
	timer    TimerHandler
	link     LinkHandler
	leave    LeaveHandler

	start    Starter
	end      Ender
	offline  Offline
	replacer Replacer
	steering SteeringScope
	acting   DataScope
	streams  StreamRequester

	overhearer Overhearer

	forwarder Forwarder
	forwards  ForwardingScope
	filter    HitFilter
	nack      NackHandler
	timeout   TimeoutHandler
}

// policyHooks is the same for a replacement policy.
type policyHooks struct {
	incoming IncomingObserver
	offline  Offline
}

func as[T any](v any) T {
	hook, _ := v.(T)
	return hook
}

func hooksOf(s Strategy) hooks {
	return hooks{
		request: as[RequestObserver](s), interest: as[InterestObserver](s), answer: as[AnswerObserver](s),
		data: as[DataObserver](s), store: as[StoreObserver](s), steer: as[Steerer](s), router: as[Router](s),
		fallback: as[FallbackObserver](s), hit: as[HitHandler](s), room: as[RoomMaker](s), after: as[DataHandler](s),
		push: as[PushHandler](s), evict: as[EvictionHandler](s), notice: as[NoticeHandler](s),
		timer: as[TimerHandler](s), link: as[LinkHandler](s), leave: as[LeaveHandler](s),
		start: as[Starter](s), end: as[Ender](s), offline: as[Offline](s), replacer: as[Replacer](s),
		steering: as[SteeringScope](s), acting: as[DataScope](s), streams: as[StreamRequester](s),
		overhearer: as[Overhearer](s), forwarder: as[Forwarder](s), forwards: as[ForwardingScope](s),
		filter: as[HitFilter](s), nack: as[NackHandler](s), timeout: as[TimeoutHandler](s),
	}
}

// follows returns what the hooks of forwarding need of an engine.
func (h *hooks) follows() (follows model.Follows) {
	if h.forwarder != nil || h.nack != nil {
		follows |= model.Leads
	}
	if h.timeout != nil {
		follows |= model.Leads | model.Times
	}
	if h.filter != nil {
		follows |= model.Vets
	}
	return follows
}

// warnOfDeadHooks names each method that looks like one of the hooks in H, and will
// never be called.
func warnOfDeadHooks[H any](c *core, owner string, v any) {
	if c.run.Setup.Warn == nil {
		return
	}
	t := reflect.TypeOf(v)
	for field := range reflect.TypeFor[H]().Fields() {
		if field.Type.Kind() != reflect.Interface || t.Implements(field.Type) {
			continue
		}
		if why := whyDead(t, field.Type); why != "" {
			c.run.Warn(fmt.Sprintf("%s: %s", owner, why))
		}
	}
}

// whyDead returns "" if the type has no method with a name of the hook's.
func whyDead(t, hook reflect.Type) string {
	all := t
	if t.Kind() != reflect.Pointer {
		all = reflect.PointerTo(t)
	}
	var wanted []string
	for want := range hook.Methods() {
		wanted = append(wanted, want.Name+strings.TrimPrefix(want.Type.String(), "func"))
	}
	for want := range hook.Methods() {
		for have := range all.Methods() {
			switch {
			case !strings.EqualFold(have.Name, want.Name):
			case all.Implements(hook):
				return fmt.Sprintf("method %s is never called, because it has a pointer receiver and New returns a value", have.Name)
			default:
				return fmt.Sprintf("method %s is never called, because %s needs %s", have.Name, hook, strings.Join(wanted, " and "))
			}
		}
	}
	return ""
}

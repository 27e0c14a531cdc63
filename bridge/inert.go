package bridge

import "decider/internal/engine"

// inertKinds lists the events after which a scenario that can see its stores need not wait.
func inertKinds(inert engine.Inert) []eventKind {
	kinds := []eventKind{eventAskedAgain, eventUnanswered}
	if inert.Requests {
		kinds = append(kinds, eventAsked, eventAnswered)
	}
	if inert.Interests {
		kinds = append(kinds, eventInterest)
	}
	return kinds
}

package decisions_test

import (
	"testing"

	"decider/decisions"
)

type (
	wrongSignature  struct{ always }
	wrongCase       struct{ always }
	pointerReceiver struct{ always }
	halfAHook       struct{ always }
	wrongPolicy     struct{ lastIn }
)

func (wrongSignature) AfterHit(*decisions.Node, *decisions.Interest) {}
func (wrongCase) Ondata(*decisions.Node, *decisions.Data)            {}
func (*pointerReceiver) OnData(*decisions.Node, *decisions.Data)     {}
func (halfAHook) OnStore(*decisions.Node, decisions.Entry)           {}
func (s *wrongPolicy) Replacement(*decisions.Node) decisions.Policy  { return s }
func (*wrongPolicy) OnIncoming(decisions.Object)                     {}

func TestAMethodThatOnlyLooksLikeAHookFailsTheTestKit(t *testing.T) {
	for want, s := range map[string]decisions.Strategy{
		"AfterHit is never called, because decisions.HitHandler needs AfterHit(*decisions.Node, *decisions.Interest, *decisions.Actions)": wrongSignature{},
		"Ondata is never called, because decisions.DataObserver needs OnData(":                                                            wrongCase{},
		"OnData is never called, because it has a pointer receiver":                                                                       pointerReceiver{},
		"OnStore is never called, because decisions.StoreObserver needs OnRemove(":                                                        halfAHook{},
		"the replacement policy of strategy trial: method OnIncoming is never called":                                                     &wrongPolicy{},
	} {
		wantError(t, s, path("c:0"), want)
	}
}

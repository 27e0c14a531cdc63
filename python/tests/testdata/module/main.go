// A user's module, whose strategy lets the agent set each second's chance of admission.
package main

import (
	"fmt"
	"time"

	"decider"
	"decider/decisions"
)

func main() {
	decisions.Register(decisions.Spec{Name: "dial", New: func() decisions.Strategy { return &dial{Fault: "none"} }})
	decider.Main()
}

type dial struct {
	Model decisions.File `param:"model"`
	Fault string         `param:"fault" choices:"none,panic,hang,chatter"`

	agent  *decisions.Agent
	chance float64
}

func (s *dial) Start(net *decisions.Network) (err error) {
	net.Schedule(net.Nodes()[2], 0, 0)
	s.agent, err = decisions.NewAgent(net, decisions.AgentSpec{
		Observation: []decisions.Quantity{{Name: "seconds"}, {Name: "chance", Max: 1}},
		Controls:    []decisions.Quantity{{Name: "chance", Max: 1}},
		Model:       s.Model,
	})
	return err
}

func (s *dial) OnTimer(n *decisions.Node, _ int, act *decisions.Actions) {
	s.chance = s.agent.Control(n, []float64{n.Network().Now().Seconds(), s.chance})[0]
	s.agent.Reward(nil, 2*s.chance)
	act.Schedule(time.Second, 0)
	switch s.Fault {
	case "panic":
		panic("as asked")
	case "hang":
		time.Sleep(time.Hour)
	case "chatter":
		fmt.Println("a line for debugging")
	}
}

func (s *dial) Admit(n *decisions.Node, _ *decisions.Data) bool { return n.Rand().Float64() < s.chance }

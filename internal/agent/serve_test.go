package agent

import (
	"context"
	"fmt"
	"math"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
	"github.com/vmihailenco/msgpack/v5"

	"decider/internal/model"
)

// The seeds at which twoQuestions misbehaves.
const (
	otherSpaces = 90 + iota
	secondAgent
	endless
)

// twoQuestions asks at nodes 1 and 0, and rewards node 1 with each action.
type twoQuestions struct{}

func spaces(names ...string) model.Spaces {
	return model.Spaces{Observation: []model.Quantity{{Name: "x", Max: math.Inf(1)}}, Choices: names}
}

func (twoQuestions) Begin(_ context.Context, trainer model.Trainer, _ func()) error {
	return trainer.Declare(spaces("no", "yes"))
}

func (twoQuestions) Perform(ctx context.Context, seed uint64, trainer model.Trainer) ([]byte, error) {
	if seed == otherSpaces {
		return nil, trainer.Declare(spaces("no"))
	}
	_ = trainer.Declare(spaces("no", "yes"))
	switch seed {
	case secondAgent:
		return nil, trainer.Declare(spaces("no", "yes"))
	case endless:
		<-ctx.Done()
		return nil, ctx.Err()
	}
	for _, node := range []int32{1, 0} {
		action, err := trainer.Ask(&model.Question{Now: time.Second / 2, Node: node, NodeName: fmt.Sprint("r", node), Observation: []float32{2}})
		if err != nil {
			return nil, err
		}
		trainer.Reward(1, action[0])
		trainer.Reward(-1, 10)
	}
	return fmt.Appendf(nil, `{"seed":%d}`, seed), nil
}

// converse sends each message after reading one, then hangs up. It returns what came after
// the hello, and Serve's error.
func converse(t *testing.T, messages ...[]any) (heard []string, served error) {
	// The test's own folder may be too long for a socket.
	dir, err := os.MkdirTemp("", "agent") //nolint:usetesting
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	must(err)
	defer func() { _ = os.RemoveAll(dir) }()
	listener, err := net.Listen("unix", dir+"/s")
	must(err)
	defer func() { _ = listener.Close() }()
	done := make(chan error)
	go func() {
		done <- Serve(t.Context(), "ipc://"+dir+"/s", func() (Experiment, error) { return twoQuestions{}, nil })
	}()
	raw, err := listener.Accept()
	must(err)
	conn, err := zmq4.Open(raw, null.Security(), zmq4.Dealer, nil, true, nil)
	must(err)
	hear := func() string {
		message, err := conn.RecvMsg()
		must(err)
		var fields []any
		must(msgpack.Unmarshal(message.Frames[0], &fields))
		return fmt.Sprint(fields)
	}
	if hello := hear(); hello != "[hello 1 "+model.Version+"]" {
		t.Errorf("the first message is %s", hello)
	}
	for _, message := range messages {
		heard = append(heard, hear())
		if message != nil {
			frame, err := msgpack.Marshal(message)
			must(err)
			must(conn.SendMsg(zmq4.NewMsg(frame)))
		}
	}
	must(raw.Close())
	return heard, <-done
}

// The transcript is protocol 1, which has to stay as it is.
func TestAnAbandonedEpisodeAndAWholeOne(t *testing.T) {
	heard, err := converse(t, []any{"reset", 3}, []any{"act", []int{1}}, []any{"reset", 4},
		[]any{"act", []int{1}}, []any{"act", []float32{1}}, []any{"close"})
	want := `[spaces [[x 0 +Inf]] [no yes] []]
[ask [0 0 0 64] 0 1 r1 0 0.5 <nil>]
[ask [0 0 0 64] 11 0 r0 0 0.5 <nil>]
[ask [0 0 0 64] 0 1 r1 0 0.5 <nil>]
[ask [0 0 0 64] 11 0 r0 0 0.5 <nil>]
[end {"seed":4} 11 [0 2]]`
	if got := strings.Join(heard, "\n"); got != want || err != nil {
		t.Errorf("got error %v, and\n%s", err, got)
	}
}

func TestTheAgentIsToldWhatWentWrong(t *testing.T) {
	begin := []any{"reset", 1}
	for want, messages := range map[string][][]any{
		"where no question was open": {{"act", []int{0}}},
		`its kind is "dance"`:        {{"dance"}},
		"cannot be read":             {{"reset", "one"}},
		"from one seed to another":   {{"reset", otherSpaces}},
		"a second agent":             {{"reset", secondAgent}},
		"action [2] is not one":      {begin, {"act", []int{2}}},
		"action [0.5] is not one":    {begin, {"act", []float64{0.5}}},
		"action [] is not one":       {begin, {"act", nil}},
	} {
		heard, err := converse(t, append(messages, nil)...)
		if err == nil || !strings.Contains(err.Error(), want) || heard[len(heard)-1] != "[error "+err.Error()+"]" {
			t.Errorf("want %q: got %v, and the agent heard %q", want, err, heard)
		}
	}
}

func TestTheAgentsEndIsSeenInTheMiddleOfARun(t *testing.T) {
	if _, err := converse(t, []any{"reset", endless}); err != ErrGone { //nolint:errorlint // It is not wrapped.
		t.Errorf("got %v", err)
	}
}

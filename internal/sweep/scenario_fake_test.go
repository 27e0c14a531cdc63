package sweep_test

import (
	"errors"
	"flag"
	"fmt"
	"net"
	"os"
	"strconv"
	"strings"
	"syscall"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
	"github.com/vmihailenco/msgpack/v5"
)

// asScenario, as its first argument, makes the test binary a client that does with
// files and run numbers what a user's scenario does, so that studies are tested where
// there is no ndnSIM.
const asScenario = "as-scenario"

// fakeScenario fetches as many objects as its input file, its cars and its run number
// add up to, and writes that sum as its trace.
func fakeScenario(args []string) error {
	flags := flag.NewFlagSet(asScenario, flag.ExitOnError)
	_, seeded, _ := strings.Cut(os.Getenv("NS_GLOBAL_VALUE"), "RngRun=")
	run, _ := strconv.Atoi(seeded)
	flags.IntVar(&run, "run", run, "")
	cars, input := flags.Int("cars", 0, ""), flags.String("input", "data/base.txt", "")
	illegal, idle := flags.Bool("illegal", false, ""), flags.Bool("idle", false, "")
	_ = flags.Parse(args)
	fmt.Printf("%q\nits last words\n", flags.Args())
	if *illegal {
		return syscall.Exec("/bin/sh", []string{"sh", "-c", "ulimit -c 0; kill -ILL $$"}, nil)
	}
	text, err := os.ReadFile(*input)
	if err != nil {
		return err
	}
	objects, _ := strconv.Atoi(strings.TrimSpace(string(text)))
	objects += *cars
	if !*idle {
		objects += run
	}
	trace := []byte(strconv.Itoa(objects))
	return errors.Join(os.WriteFile("trace.txt", trace, 0o600), os.WriteFile("results/rates.txt", trace, 0o600), fetch(objects, run))
}

func fetch(objects, run int) error {
	conn, err := net.Dial("unix", strings.TrimPrefix(os.Getenv("DECIDER_ENDPOINT"), "ipc://"))
	if err != nil {
		return err
	}
	dealer, err := zmq4.Open(conn, null.Security(), zmq4.Dealer, nil, false, nil)
	if err != nil {
		return err
	}
	var names []string
	var events []int
	for o := range objects {
		at, id := 100*o, func(n int) int { return (5*o + n) << 3 }
		names = append(names, fmt.Sprint("/x/", o))
		events = append(events,
			0, at, 0, -1, o, 0, 0,
			2, at, 0, -1, o, id(1), 0,
			2, at+10, 1, 1, o, id(2), 0,
			3, at+10, 1, -1, o, id(3), 1,
			3, at+20, 0, 0, o, id(4), 1,
			5, at+20, 0, -1, o, id(5), 0)
	}
	for o := range objects {
		events = append(events, 9, 100*objects, 0, -1, o, 0, 0)
	}
	for _, message := range [][]any{
		{"hello", 1, map[string]any{"strategy": os.Getenv("DECIDER_STRATEGY"), "set": os.Getenv("DECIDER_SET"), "network": map[string]any{
			"nodes":   []any{map[string]any{"name": "a", "store": 1000}, map[string]any{"name": "b"}},
			"links":   []any{map[string]any{"a": 0, "b": 1, "rate": 1000000, "delay": 10, "queue": 10}},
			"payload": 1024, "lifetime": 2000000000, "run": run,
		}}},
		{"events", names, events},
		{"finish", 100 * objects, []int{objects, objects, 0, 1104 * objects, 0}, 0},
	} {
		data, _ := msgpack.Marshal(message)
		if err := dealer.SendMsg(zmq4.NewMsg(data)); err != nil {
			return err
		}
		if reply, err := dealer.RecvMsg(); err != nil || strings.HasPrefix(string(reply.Bytes()[1:]), "\xa5error") {
			return fmt.Errorf("the server said %q (%w)", reply.Bytes(), err)
		}
	}
	return nil
}

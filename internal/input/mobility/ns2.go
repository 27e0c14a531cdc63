package mobility

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
	"unicode"

	"decider/internal/input/textfile"
	"decider/internal/model"
)

const wantCommand = "a line is `$node_(0) set X_ 10`, or `$ns_ at 2.5 \"$node_(0) setdest X Y SPEED\"`"

// maxSpeed is that of light, in metres a second.
const maxSpeed = 299_792_458

// command is one line of an ns-2 trace.
type command struct {
	at   time.Duration // beforeStart for one that no `at` schedules
	verb string        // setdest, x_ or y_
	args [3]float64
	line int
}

const beforeStart time.Duration = -1

func readNS2(s *source) ([]Node, error) {
	var commands [][]command // by node
	count := 0
	err := s.eachLine(func(number int, line []byte) error {
		text, _, _ := strings.Cut(strings.ToLower(string(line)), "#")
		words := strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`"“”{};`, r) })
		if !strings.Contains(text, "$node_") {
			// setdest's own lines for the oracle of hop counts say nothing of motion.
			if !strings.Contains(text, "$god_") && len(words) > 0 {
				s.tally.Add(number, "line", "with no $node_ ignored")
			}
			return nil
		}
		name, c, err := parseCommand(words)
		if err != nil {
			return err
		}
		id, err := s.node(name)
		switch {
		case err != nil:
			return err
		case count == maxLegs/2:
			return errTooManyLegs
		case int(id) == len(commands):
			commands = append(commands, nil)
		}
		if c.verb == "z_" && c.args[0] != 0 {
			s.tally.Add(number, "height", "ignored")
		}
		if c.verb != "z_" {
			c.line, count = number, count+1
			commands[id] = append(commands[id], c)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	nodes := make([]Node, len(commands))
	for id, own := range commands {
		if nodes[id], err = s.follow(s.names[id], own); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(nodes, func(a, b Node) int { return cmp.Or(cmp.Compare(len(a.Name), len(b.Name)), cmp.Compare(a.Name, b.Name)) })
	return nodes, nil
}

func parseCommand(words []string) (node string, c command, err error) {
	c.at = beforeStart
	if len(words) > 3 && words[0] == "$ns_" && words[1] == "at" {
		if c.at, err = seconds(words[2], 0); err != nil {
			return "", c, fmt.Errorf("the time: %w", err)
		}
		words = words[3:]
	}
	node, opens := strings.CutPrefix(words[0], "$node_(")
	node, closes := strings.CutSuffix(node, ")")
	var args []string
	switch {
	case !opens || !closes:
		return "", c, errors.New(wantCommand)
	case len(words) == 5 && words[1] == "setdest":
		c.verb, args = words[1], words[2:]
	case len(words) == 4 && words[1] == "set" && slices.Contains([]string{"x_", "y_", "z_"}, words[2]):
		c.verb, args = words[2], words[3:]
	default:
		return "", c, errors.New(wantCommand)
	}
	for i, arg := range args {
		if c.args[i], err = coordinate(arg); err != nil {
			return "", c, err
		}
	}
	if speed := c.args[2]; speed < 0 || speed > maxSpeed {
		return "", c, fmt.Errorf("%g m/s is no speed that a node can have", speed)
	}
	return node, c, nil
}

// follow carries out a node's commands in order of time.
func (s *source) follow(name string, commands []command) (Node, error) {
	slices.SortStableFunc(commands, func(a, b command) int {
		if a.at == beforeStart && b.at == beforeStart && (a.verb == "setdest") != (b.verb == "setdest") {
			return cmp.Compare(b.verb, a.verb) // it has its place before it sets out
		}
		return cmp.Compare(a.at, b.at)
	})
	n := Fixed(name, 0, 0)
	var hasX, hasY bool
	for _, c := range commands {
		now := max(c.at, 0)
		if (now > 0 || c.verb == "setdest") && (!hasX || !hasY) {
			return n, textfile.At(s.path, c.line, fmt.Errorf("node %s moves, but no `set X_` and `set Y_` say where it starts", name))
		}
		x, y := n.Track[n.Track.Index(now)].At(now)
		switch c.verb {
		case "x_":
			hasX = true
			n.jump(now, c.args[0], y)
		case "y_":
			hasY = true
			n.jump(now, x, c.args[0])
		default:
			n.head(now, x, y, c.args[0], c.args[1], c.args[2])
		}
	}
	if !hasX || !hasY {
		return n, s.errorf("no `set X_` and `set Y_` say where node %s is", name)
	}
	return n, nil
}

// jump puts the node elsewhere, and stops it.
func (n *Node) jump(now time.Duration, x, y float64) {
	n.turn(model.Leg{Start: now, X: x, Y: y})
	if last := &n.Stints[len(n.Stints)-1]; last.From < now {
		last.To = now
		n.Stints = append(n.Stints, Stint{now, model.Never})
	}
}

// head sends the node from where it is toward a place. At no speed, it stops.
func (n *Node) head(now time.Duration, x, y, toX, toY, speed float64) {
	n.turn(model.Leg{Start: now, X: x, Y: y})
	distance := math.Sqrt(square(toX-x, toY-y))
	if speed == 0 || distance == 0 {
		return
	}
	takes := distance / speed * float64(time.Second)
	// A crawl, which random waypoints can draw, may outlast any run.
	if share := float64(maxTime) / takes; share < 1 {
		takes, toX, toY = float64(maxTime), x+float64(share*(toX-x)), y+float64(share*(toY-y))
	}
	n.travel(now, now+max(1, time.Duration(math.Round(takes))), toX, toY)
}

// Package decider is the whole command-line tool as a function, so that your own
// main can be the tool plus your strategies:
//
//	func init() { decisions.Register(decisions.Spec{Name: "mine", New: newMine}) }
//	func main() { decider.Main() }
package decider

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"decider/internal/cli"
	_ "decider/strategies" // the built-in ones
)

// Main runs the command given in os.Args, and exits with its code.
func Main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	// A second signal ends the process at once.
	context.AfterFunc(ctx, stop)
	os.Exit(cli.Execute(ctx, os.Args[1:], os.Stdout, os.Stderr, source))
}

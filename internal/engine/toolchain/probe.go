package toolchain

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"decider/internal/engine/child"
	"decider/internal/fault"
)

// probeDeadline ends a probe that an edited tree has sent into a loop. It needs under a second.
const probeDeadline = 60 * time.Second

var (
	probeLine        = regexp.MustCompile(`(?m)^probe (\w+) (\d+)$`)
	changedSignature = regexp.MustCompile(`changed: ([^;"#]+);`)
)

// examine runs the probe on the tree, and judges it.
func (i Installation) examine(ctx context.Context, probe string) (Findings, error) {
	e := evidence{edits: i.edits()}
	// The fault is undefined behaviour, so a run that survives it shows nothing.
	e.crashesAtHit = i.release == "2.9" && e.hasSources && !e.has(partSendData)
	first, failure := runProbe(ctx, probe, e.crashesAtHit)
	mend := e.crashesAtHit || (failure != nil && i.release == "2.9")
	e.seen, e.failure = runProbe(ctx, probe, mend)
	e.crashesAtHit = e.crashesAtHit || (mend && e.failure == nil)
	e.unseeded = first["draw"] != e.seen["draw"]
	if ctx.Err() != nil {
		return Findings{}, context.Cause(ctx)
	}
	// Nothing of the tree's own has run yet, so this is no finding about it.
	if _, started := e.seen["draw"]; !started {
		return Findings{}, fmt.Errorf("a test program does not start with %s: %w", i.Library, e.failure)
	}
	return e.judge()
}

func runProbe(ctx context.Context, probe string, mendSendData bool) (sight, error) {
	// Edited trees write logs of their own.
	dir, err := os.MkdirTemp("", "decider-probe-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	argv := []string{probe}
	if mendSendData {
		argv = append(argv, "crashes-at-hit")
	}
	ctx, cancel := context.WithTimeoutCause(ctx, probeDeadline, errors.New("no answer"))
	defer cancel()
	var output bytes.Buffer
	env := []string{"DECIDER_ENTER=", "NS_LOG=", "NS_GLOBAL_VALUE=", "NS_ATTRIBUTE_DEFAULT="}
	err = run(ctx, child.Command{Argv: argv, Dir: dir, Env: env, Echo: &output})
	seen := sight{}
	for _, line := range probeLine.FindAllStringSubmatch(output.String(), -1) {
		seen[line[1]], _ = strconv.ParseInt(line[2], 10, 64)
	}
	return seen, err
}

// changedSignatures names what probe/signatures.cpp has found, from the compiler's errors.
func changedSignatures(errorLines []string) error {
	var names []string
	for _, line := range errorLines {
		if name := changedSignature.FindStringSubmatch(line); name != nil && !slices.Contains(names, name[1]) {
			names = append(names, name[1])
		}
	}
	if len(names) == 0 {
		return nil
	}
	return fault.Inputf("it changes the signature of %s, which Decider has to call or replace. "+
		"Keep the release's signature, and pass anything more in a tag on the packet", strings.Join(names, ", "))
}

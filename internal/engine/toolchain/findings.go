package toolchain

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"decider/internal/fault"
)

const findingsFile = "findings.json"

// Findings say how a user's ndnSIM differs from its release.
type Findings struct {
	// Notes are said once. Warnings bear on results, and are said with every run.
	Notes    []string `json:"notes,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	// NoWorlds says why the tree can run a user's scenarios, but not as the ndnsim engine.
	NoWorlds string `json:"no_worlds,omitempty"`
	// words are those of ns3-scenarios/ndnsim/tree.hpp.
	words []string
}

// Findings returns what was found when the build was made.
func (b Build) Findings() (f Findings) {
	if text, err := os.ReadFile(filepath.Join(b.Dir, findingsFile)); err == nil {
		_ = json.Unmarshal(text, &f)
	}
	return f
}

// Changes returns all that there is to say, in sentences.
func (f Findings) Changes() []string { return slices.Concat(f.Warnings, f.Notes) }

func (f Findings) summary() string {
	changes := f.Changes()
	if len(changes) == 0 {
		return "This ndnSIM gives the known answers in a test scenario.\n"
	}
	text := "This ndnSIM differs from its release:\n  - " + strings.Join(changes, "\n  - ") + "\n"
	if f.NoWorlds != "" {
		return text + "Decider can go on with your scenarios, but --engine ndnsim needs another ndnSIM.\n"
	}
	return text + "Decider can go on.\n"
}

// sight is what ns3-scenarios/probe/probe.cpp printed.
type sight map[string]int64

// Its known answers: of six requests, the first store answers two.
const knownHits = 2

// evidence is all that is known of a tree.
type evidence struct {
	edits
	seen sight
	// failure says how the probe ended, if it did not end well.
	failure error
	// crashesAtHit says that it needs our Strategy::sendData.
	crashesAtHit bool
	// unseeded says that two runs drew different random numbers.
	unseeded bool
}

// judge says what the tree changes. Its error says why Decider cannot follow the tree.
func (e evidence) judge() (Findings, error) {
	var f Findings
	say := func(word string, holds bool) bool {
		if holds {
			f.words = append(f.words, word)
		}
		return holds
	}
	if e.crashesAtHit && e.has(partSendData) {
		return f, fault.Inputf("its Strategy::sendData, in NFD/daemon/fw/strategy.cpp, is edited and crashes at a cache hit. " +
			"The release's ends without returning a value. Our fix would undo your edit, so add `return true;` at its end")
	}
	say("crashes-at-hit", e.crashesAtHit)
	say("unseeded", e.unseeded)
	say("spare-timers", e.seen["spare_timers"] > 0 && !e.has(partScheduler))
	if e.seen["spare_timers"] > 0 && e.has(partScheduler) {
		f.Notes = append(f.Notes, "Its scheduler is edited, so Decider leaves its timers alone, and long runs stay slow.")
	}

	ran := e.failure == nil && e.seen["answers"] == e.seen["requests"] && e.seen["requests"] > 0
	fromStores := e.seen["answers"] - e.seen["produced"]
	if ran && (e.seen["hit_signals"] < fromStores || e.seen["miss_signals"] == 0) {
		return f, fault.Inputf("its forwarder looks into the store without the afterCsHit or the afterCsMiss signal, so hits cannot be seen. " +
			"Emit them in onContentStoreHit and onContentStoreMiss of NFD/daemon/fw/forwarder.cpp, as the release does")
	}
	declines := ran && e.seen["stored"] < e.seen["passed"]
	evictsOtherwise := ran && !declines && e.seen["first_store_hits"] != knownHits
	switch {
	case !ran:
		f.NoWorlds = "it does not deliver plain requests over point-to-point links"
		f.Warnings = append(f.Warnings, "This ndnSIM could not be checked: "+e.trouble()+
			". Each run is still held to NFD's own counters.")
	case declines:
		f.NoWorlds = "it has a rule of its own for what to cache"
		f.Warnings = append(f.Warnings, fmt.Sprintf("This ndnSIM has a rule of its own for what to cache: in a test it stored %d of %d Data "+
			"that NFD would have. That rule stays, so lce stands for it, and a strategy can only refuse more.", e.seen["stored"], e.seen["passed"]))
	}
	if say("no-next-hop", ran && e.seen["steered"] == 0) {
		f.NoWorlds = "its forwarder does not follow the NextHopFaceId tag"
		f.Notes = append(f.Notes, "Its forwarder does not follow the NextHopFaceId tag, so a strategy that steers Interests will stop.")
	}
	say("no-hop-limit", e.seen["hops_counted"] == 0)
	say("mute-cs-tracer", ran && e.seen["first_store_hits"] > 0 && e.seen["traced_hits"] == 0 || e.hasSources && !e.has(partTracer))
	if e.seen["traced_hits"] > 0 {
		f.Notes = append(f.Notes, "Its CsTracer counts hits by itself, and Decider leaves it so.")
	}
	ownLRU := say("own-lru", e.has(partLRU) || evictsOtherwise)
	ownFIFO := say("own-fifo", e.has(partFIFO))
	if ownLRU || ownFIFO {
		f.Notes = append(f.Notes, "Its replacement policies are edited. Go cannot run them, so a run that uses one says which takes its place.")
	}
	if say("sees-store", e.has(partForwarder, partStrategies, partStore) || !ran || declines || evictsOtherwise) {
		f.Notes = append(f.Notes, "Your edits"+e.where()+" could look into a store, so each change to one is answered at once, which is slower.")
	}
	return f, nil
}

func (e evidence) trouble() string {
	if e.failure != nil {
		return "a test scenario of five nodes ended with " + firstLine(e.failure)
	}
	return fmt.Sprintf("in a test scenario %d of %d requests were answered", e.seen["answers"], e.seen["requests"])
}

func (e evidence) where() string {
	var parts []string
	for _, part := range []string{partForwarder, partStrategies, partStore} {
		if e.has(part) {
			parts = append(parts, part)
		}
	}
	if len(parts) == 0 {
		return ""
	}
	last := len(parts) - 1
	return " to " + strings.TrimPrefix(strings.Join(parts[:last], ", ")+" and "+parts[last], " and ")
}

package toolchain

import (
	"errors"
	"maps"
	"path/filepath"
	"strings"
	"testing"

	"decider/internal/fault"
)

// stockSight is what the probe prints on 2.9 as it is released.
var stockSight = sight{
	"spare_timers": 1, "requests": 6, "answers": 6, "produced": 4, "hit_signals": 2, "first_store_hits": 2,
	"miss_signals": 13, "passed": 12, "stored": 12, "steered": 1, "hops_counted": 5,
}

func TestJudgesATree(t *testing.T) {
	for name, c := range map[string]struct {
		edited   []string
		seen     sight
		failure  error
		words    string // or the refusal
		says     string
		noWorlds bool
	}{
		"the release":       {words: "crashes-at-hit spare-timers mute-cs-tracer", says: "known answers"},
		"its timers fixed":  {edited: []string{partScheduler}, seen: sight{"spare_timers": 0}, words: "crashes-at-hit mute-cs-tracer"},
		"its own scheduler": {edited: []string{partScheduler}, words: "crashes-at-hit mute-cs-tracer", says: "leaves its timers alone"},
		"its tracer fixed":  {edited: []string{partTracer}, seen: sight{"traced_hits": 2}, words: "crashes-at-hit spare-timers", says: "counts hits by itself"},
		"its own admission": {
			edited: []string{partStore}, seen: sight{"stored": 5}, noWorlds: true,
			words: "crashes-at-hit spare-timers mute-cs-tracer sees-store", says: "stored 5 of 12",
		},
		"another eviction, with no sources to show it": {
			seen:  sight{"first_store_hits": 1, "hit_signals": 1, "produced": 5},
			words: "crashes-at-hit spare-timers mute-cs-tracer own-lru sees-store", says: "policies are edited",
		},
		"no steering": {seen: sight{"steered": 0}, noWorlds: true, words: "crashes-at-hit spare-timers no-next-hop mute-cs-tracer", says: "will stop"},
		"a crash": {
			failure: errors.New("signal: aborted"), noWorlds: true,
			words: "crashes-at-hit spare-timers mute-cs-tracer sees-store", says: "could not be checked: a test scenario of five nodes ended with signal: aborted",
		},
		"silent hits":              {seen: sight{"hit_signals": 0}, words: "without the afterCsHit"},
		"an edit that needs a fix": {edited: []string{partSendData}, words: "would undo your edit"},
	} {
		e := evidence{edits: edits{c.edited, true}, seen: maps.Clone(stockSight), failure: c.failure, crashesAtHit: true}
		maps.Copy(e.seen, c.seen)
		found, err := e.judge()
		switch {
		case err != nil && (!fault.IsInput(err) || !strings.Contains(err.Error(), c.words)):
			t.Errorf("%s: %v", name, err)
		case err != nil:
		case strings.Join(found.words, " ") != c.words || !strings.Contains(found.summary(), c.says) || (found.NoWorlds != "") != c.noWorlds:
			t.Errorf("%s: %v, %q\n%s", name, found.words, found.NoWorlds, found.summary())
		}
	}
}

func TestOnlyCodeIsAnEdit(t *testing.T) {
	part := stockPart{files: "a/*.cpp", from: "Store::put(", to: "Store::get("}
	digest := func(code string) string {
		root := t.TempDir()
		write(t, filepath.Join(root, "a/store.cpp"), code)
		return part.digestUnder(root)
	}
	stock := digest("void Store::put(int x) { keep(\"a//b\", x); }\nint Store::get() { return 1; }\n")
	for code, same := range map[string]bool{
		"#include <optional>\r\nvoid\r\nStore::put(int x) // why; \"\r\n{\r\n  /* 缓存 */ keep(\"a//b\",\n x);\n}\nint Store::get() {}": true,
		"void Store::put(int x) { NFD_LOG_DEBUG(\"a; b\" << x); keep(\"a//b\", x); }\nint Store::get() {}":                            true,
		"void Store::put(int x) { if (x) keep(\"a//b\", x); }\nint Store::get() {}":                                                   false,
		"void Store::put(int x) { keep(\"a//c\", x); }\nint Store::get() {}":                                                          false,
	} {
		if (digest(code) == stock) != same {
			t.Errorf("the same as the release should be %v for %q", same, code)
		}
	}
}

func TestChangedSignaturesAreOneMessage(t *testing.T) {
	err := changedSignatures([]string{
		"probe/signatures.cpp:36:1: error: static assertion failed: changed: nfd::face::LinkService::sendData;",
		"probe/signatures.cpp:41:1: error: static assertion failed: changed: nfd::Forwarder::afterCsHit;",
	})
	if !fault.IsInput(err) || !strings.Contains(err.Error(), "of nfd::face::LinkService::sendData, nfd::Forwarder::afterCsHit, which") {
		t.Error(err)
	}
	if err := changedSignatures([]string{"a.cpp:1:1: error: no such file"}); err != nil {
		t.Error(err)
	}
}

package acceptance

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"decider/internal/testkit/enginetest"
	"decider/internal/testkit/testfile"
)

type twinLine struct {
	Strategy, Engine, Digest string
	Twin                     *struct {
		Verdict string
		Equal   []string `json:"equal_under"`
	}
}

func TestATwinIsAnExperimentThatNeedsNoSimulator(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("../../validation/twins/testdata/exact-8")); err != nil {
		t.Fatal(err)
	}
	file := testfile.Write(t, filepath.Join(dir, "experiment.yaml"), "scenario: {twin: .}\nseeds: [8]\nstrategies: [lce, lcd]")
	out := filepath.Join(dir, "results")
	run := func(flags ...string) output {
		return decider(t, append([]string{"run", file, "--out", out}, flags...)...)
	}

	run().want(t, 0, "From a twin of the scenario: exact. Its check against ndnSIM: equal under lce, lcd")
	page, _ := os.ReadFile(filepath.Join(out, "report.html"))
	contains(t, string(page), "From a twin of the scenario: exact")
	for _, line := range jsonLines[twinLine](t, run("--json").want(t, 0, "Reusing 2 of 2").stdout) {
		if line.Engine != "go" || line.Twin == nil || line.Twin.Verdict != "exact" || line.Twin.Equal[0] != "lce" {
			t.Errorf("%+v is not marked", line)
		}
	}
	run("--strategy", "lce,hash-routing", "--record").want(t, 0, "1 of 2 runs exact, 1 twin-only (hash-routing)")
	logs, _ := filepath.Glob(filepath.Join(out, "decisions", "*"))
	decider(t, append([]string{"diff"}, logs...)...).want(t, 1, "The runs first differ")
	run("--seeds", "2").want(t, 0, "the twin is one recording, of seed 8")
	run("--engine", "ndnsim").want(t, 2, "a twin runs on go")
	run("--set", "scenario.command=./mine").want(t, 2, "has no effect beside scenario.twin")

	run().want(t, 0)
	events, _ := os.ReadFile(filepath.Join(dir, "events.csv"))
	testfile.Write(t, filepath.Join(dir, "events.csv"), strings.Replace(string(events), ",0,packets\n", ",0.01,packets\n", 1))
	run().want(t, 0, "From a twin of the scenario: approximate", "its files have been changed since it was checked")
}

func TestFromAScenarioToItsTwinAndBack(t *testing.T) {
	slow(t)
	program := enginetest.Scenario(t, "../../examples/scenarios/tree.cpp")
	t.Chdir(t.TempDir())
	decider(t, "twin", "--", program, "--seconds=3", "--store=5").want(t, 0, "lce: digest", "cdbpc: digest", "The twin is exact.")
	onTwin := decider(t, "run", "twin/experiment.yaml", "--json", "--strategy", "lcd,ccmcm", "--set", "cache.size=12 objects").want(t, 0)
	onNdnSIM := decider(t, "serve", "--json", "--strategy", "lcd,ccmcm", "--", program, "--seconds=3", "--store=12").want(t, 0)
	wantEqualDigests(t, onTwin, onNdnSIM, 2)
	// No generated scenario has hits enough on a video for dcds to prefetch.
	decider(t, "twin", "--out", "video", "--video", "/library", "--strategy", "dcds", "--", program, "--seconds=3").want(t, 0, "The twin is exact.")
	if o := decider(t, "run", "video/experiment.yaml", "--json", "--strategy", "dcds").want(t, 0); strings.Contains(o.stdout, `"prefetches":0,`) {
		t.Errorf("dcds has prefetched nothing: %s", o.stdout)
	}
	for _, warmup := range []string{"1s", "100 requests"} {
		decider(t, "twin", "--out", t.TempDir(), "--set", "workload.warmup="+warmup, "--", program, "--seconds=2").want(t, 0, "The twin is exact.")
	}

	testfile.Write(t, "events.csv", "mine")
	decider(t, "twin", "--out", ".", "--", program).want(t, 2, "events.csv is not a twin's")
}

func wantEqualDigests(t *testing.T, onTwin, onNdnSIM output, runs int) {
	t.Helper()
	ours, theirs := jsonLines[twinLine](t, onTwin.stdout), jsonLines[twinLine](t, onNdnSIM.stdout)
	if len(ours) != runs || len(theirs) != runs {
		t.Fatalf("there are %d and %d runs, want %d", len(ours), len(theirs), runs)
	}
	for i := range ours {
		if ours[i].Digest != theirs[i].Digest || ours[i].Twin == nil || ours[i].Twin.Verdict != "exact" || theirs[i].Twin != nil {
			t.Errorf("the twin gives %+v, and ndnSIM %+v", ours[i], theirs[i])
		}
	}
}

func TestAStudyRecordsEachSeedAndCommandOnce(t *testing.T) {
	slow(t)
	program := enginetest.Scenario(t, "../../examples/scenarios/tree.cpp")
	t.Chdir(t.TempDir())
	starts := filepath.Join(t.TempDir(), "starts")
	script := testfile.Write(t, "start", "#!/bin/sh\necho >>"+starts+"\nexec "+program+" --seconds=$(cat seconds) \"$@\"\n")
	if err := os.Chmod(script, 0o777); err != nil {
		t.Fatal(err)
	}
	testfile.Write(t, "seconds", "2")
	testfile.Write(t, "study.yaml", "seeds: 2\nscenario: {command: './start --store={store}', vars: {store: 5}}\nstrategies: [lcd, cpbsc]")
	run := func(wantStarts int, flags ...string) output {
		t.Helper()
		testfile.Write(t, starts, "")
		o := decider(t, append([]string{"run", "study.yaml", "--json"}, flags...)...).want(t, 0)
		if lines, _ := os.ReadFile(starts); len(lines) != wantStarts {
			t.Errorf("with %v the program started %d times, want %d", flags, len(lines), wantStarts)
		}
		return o
	}
	wantEqualDigests(t, run(2, "--engine", "go"), run(4, "--out", "real"), 4)
	run(0, "--engine", "go", "--strategy", "probcache", "--set", "cache.size=9 objects")
	damaged, _ := filepath.Glob("results/study/twins/*-seed1/events.csv")
	testfile.Write(t, damaged[0], "")
	run(1, "--engine", "go", "--strategy", "edge")
	run(2, "--engine", "go", "--set", "scenario.vars.store=7")
	testfile.Write(t, "seconds", "1")
	run(2, "--engine", "go")
	decider(t, "run", "study.yaml", "--set", "cache.size=9 objects").want(t, 2, "add --engine go")
}

func TestNoTwinOfMovingRadios(t *testing.T) {
	slow(t)
	program := enginetest.Scenario(t, "../../examples/scenarios/vehicular.cpp")
	t.Chdir(t.TempDir())
	decider(t, "twin", "--", program, "--cars=3", "--seconds=2").want(t, 2, "no twin of this scenario can be fair", "moves and has a radio")
	if _, err := os.Stat("twin"); err == nil {
		t.Error("a refused twin has left its folder")
	}
}

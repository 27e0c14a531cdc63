package bench

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAnotherReleaseMustGiveTheSameDigest(t *testing.T) {
	b := &Bench{Scale: 1, scratch: t.TempDir()}
	printing := func(text string) side {
		path := filepath.Join(t.TempDir(), "decider")
		if err := os.WriteFile(path, []byte("#!/bin/sh\necho '"+text+"'\n"), 0o700); err != nil {
			t.Fatal(err)
		}
		return b.program(func() (string, error) { return path, nil })
	}
	for printed, want := range map[string]string{
		`{"digest": "aa"}`: "", `{"digest": "bb"}`: "digest aa and digest bb", "hello": "printed no result",
	} {
		m := alike(Row{}, printing(`{"digest": "aa"}`), printing(printed))
		m.rounds = 1
		_, err := m.Take(t.Context())
		if (err == nil) != (want == "") || (err != nil && !strings.Contains(err.Error(), want)) {
			t.Errorf("after %s: got %v, want %q", printed, err, want)
		}
	}
}

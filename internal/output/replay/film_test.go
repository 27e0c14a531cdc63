package replay

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"decider/internal/fault"
	"decider/internal/testkit/testfile"
)

// drive has a car c pass a and b, which are wired to each other, and to p. Object
// /x is pushed from a to b, migrates from b to c, and is hit there.
const drive = `{"format":"decider-decisions","version":2,"strategy":"<i>mine</i>","nodes":["p","a","b","</script><img src=x>"]}
move 0 3 0 0 10 0
1e9 1 -1 0 admit Data /x
1e9 1 -1 0 admit Data /y
2e9 1 2 -1 push timer /x
3e9 2 -1 1 admit push /x
link 4e9 2 3 true
5e9 2 3 -1 push timer /x
5e9 2 -1 -1 drop timer /x
6e9 3 -1 2 admit push /x
move 6e9 3 60 0 0 0
link 7e9 0 1 false
8e9 1 -1 -1 evict Data /y
9e9 2 3 1 steer Interest /x
10e9 3 -1 2 hit Interest /x
network {"links":[[0,1],[1,2]],"producers":[0],"consumers":[3],"capacities":[0,2,2,2],"positions":[null,[0,40],[60,40],null]}
end
`

func logOf(t *testing.T, text string) string {
	t.Helper()
	header, rest, _ := strings.Cut(text, "\n")
	path := filepath.Join(t.TempDir(), "run.log")
	testfile.Write(t, path, header+"\n"+strings.NewReplacer(" ", "\t", "e9", "000000000").Replace(rest))
	return path
}

func shot(t *testing.T, path string, o Options, room int) *film {
	t.Helper()
	f, err := shoot(path, o, room)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// outline words a film's span, its first stores, its decisions and its links.
func outline(f *film) string {
	words := []string{fmt.Sprintf("%v-%v", f.Start, f.End)}
	for i, n := range f.Nodes {
		for _, object := range n.Store {
			words = append(words, fmt.Sprint(i, ":", f.Objects[object]))
		}
	}
	for _, kind := range f.Decisions.Kind {
		words = append(words, f.Words[kind])
	}
	for _, l := range f.Links {
		words = append(words, fmt.Sprintf("%d-%d:%v", l.A, l.B, l.Up))
	}
	return strings.Join(words, " ")
}

func TestAPartStartsFromTheStateBeforeIt(t *testing.T) {
	const links = " 2-3:false 0-1:true 1-2:true"
	for _, c := range []struct {
		options    Options
		room       int
		want, note string
	}{
		{Options{}, 99, "0-10 admit admit push admit migrate drop admit evict steer hit" + links, ""},
		{Options{From: 5500 * time.Millisecond, To: 8 * time.Second}, 99, "5.5-8 1:/x 1:/y admit evict 2-3:true 0-1:true 1-2:true", "2 of the log's 10 decisions, from 5.5s to 8s of 10s"},
		{Options{From: 9 * time.Second}, 99, "9-10 1:/x 3:/x steer hit 2-3:true 0-1:false 1-2:true", "2 of the log's 10"},
		{Options{Objects: []string{"/y"}}, 99, "0-10 admit evict" + links, "only the chosen objects"},
		{Options{}, 3, "0-3 admit admit push" + links, "no room for more; --from 3s"},
	} {
		f := shot(t, logOf(t, drive), c.options, c.room)
		if notes := strings.Join(f.notes, " "); outline(f) != c.want || !strings.Contains(notes, c.note) || (c.note == "") != (notes == "") {
			t.Errorf("%+v, room %d: got %s\n%s", c.options, c.room, outline(f), notes)
		}
	}
}

func TestANodeWithoutAPlaceStandsAboveTheOthers(t *testing.T) {
	f := shot(t, logOf(t, drive), Options{}, 99)
	if got := fmt.Sprint(f.Nodes[0].Moves, f.Area); got != "[[0 30 47.5 0 0]] [0 0 60 47.5]" {
		t.Errorf("got %s", got)
	}
}

func TestALogOfVersion1(t *testing.T) {
	f := shot(t, logOf(t, `{"format":"decider-decisions","version":1,"nodes":["p","a","c"]}
1e9 1 -1 2 miss Interest 0
2e9 0 -1 1 miss Interest 0
end
`), Options{}, 99)
	if outline(f) != "0-2 miss miss 1-2:true 0-1:true" || !strings.Contains(f.notes[0], "release 0.1") || f.Area[2]-f.Area[0] < 1 {
		t.Errorf("got %s in %v, %q", outline(f), f.Area, f.notes)
	}
}

func TestAPartThatIsNotThereIsRefused(t *testing.T) {
	for want, o := range map[string]Options{`no decision about an object "x"`: {Objects: []string{"x"}}, "ends at 10s": {From: time.Minute}} {
		if _, err := shoot(logOf(t, drive), o, 99); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

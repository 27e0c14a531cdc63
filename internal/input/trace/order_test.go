package trace

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"decider/internal/fault"
	"decider/internal/testkit/testfile"
)

// take lists up to n requests as: time object size.
func take(r *Reader, n int) (string, error) {
	var requests []string
	for range n {
		e, err := r.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return "", err
		}
		requests = append(requests, fmt.Sprintf("%v %s %d", e.Time, e.Object, e.Size))
	}
	return strings.Join(requests, "; "), nil
}

func survey(t *testing.T, content string, o Options, n int) (requests, notes string, err error) {
	t.Helper()
	s, err := Survey(t.Context(), testfile.New(t, "f", content), o, func(r *Reader) (err error) {
		requests, err = take(r, n)
		notes = strings.Join(r.Notes(), "\n")
		return err
	})
	if err != nil {
		return "", "", err
	}
	return requests, notes + strings.Join(s.Notes, "\n"), s.with(func(r *Reader) error {
		if again, err := take(r, n); again != requests {
			t.Errorf("a second reader gives %s, %v; the first gave %s", again, err, requests)
		}
		return nil
	})
}

func TestSortingIsStableHoweverManyRunsItTakes(t *testing.T) {
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)
	type request struct {
		time           time.Duration
		client, object string
		line           int
	}
	rapid.Check(t, func(t *rapid.T) {
		s := newSorter(rapid.IntRange(1, 600).Draw(t, "limit"))
		var want, got []request
		for i, seconds := range rapid.SliceOfN(rapid.IntRange(-9, 9), 0, 60).Draw(t, "times") {
			want = append(want, request{time.Duration(seconds) * time.Second, strings.Repeat("c", i%3), fmt.Sprint(i % 7), i + 1})
		}
		want = slices.Insert(want, 0, request{object: "times count from this one"})
		for _, r := range want {
			if err := s.add(Entry{Time: r.time, Client: []byte(r.client), Object: []byte(r.object), Size: int64(r.line)}, r.line); err != nil {
				t.Fatal(err)
			}
			if len(s.records) > s.limit+64 {
				t.Fatalf("%d bytes are in memory, and the limit is %d", len(s.records), s.limit)
			}
		}
		if err := s.finish(); err != nil {
			t.Fatal(err)
		}
		slices.SortStableFunc(want, func(a, b request) int { return cmp.Compare(a.time, b.time) })
		for m := s.merge(); ; {
			e, line, err := m.next()
			if errors.Is(err, io.EOF) {
				break
			} else if err != nil || e.Size != int64(line) {
				t.Fatalf("got %+v at line %d, %v", e, line, err)
			}
			got = append(got, request{e.Time + want[0].time, string(e.Client), string(e.Object), line})
		}
		if !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
	if left, err := os.ReadDir(scratch); len(left) > 0 || err != nil {
		t.Errorf("left behind: %v, %v", left, err)
	}
}

func TestOrder(t *testing.T) {
	const late = "time,object\n5,a\n6,b\n7,c\n1,d\n"
	for _, c := range []struct {
		name, text, want, note string
		options                Options
	}{
		{name: "beyond the requests in use", text: late, want: "0s d 0; 4s a 0", note: "sorted by time"},
		{name: "scaled", text: late, options: Options{TimeScale: 2}, want: "0s d 0; 8s a 0", note: "by up to 6s (line 5)"},
		{name: "as it stands", text: late, options: Options{Order: orderFile}, want: "0s a 0; 1s b 0"},
		{name: "newest first", text: "time,id\n9,a\n8,b\n7,c\n6,d\n", want: "0s d 0; 1s c 0", note: "3 requests"},
		{name: "one day", text: "time,id\n23:00:00,a\n01:00:00,b\n", options: Options{Order: orderTime}, want: "0s b 0; 22h0m0s a 0", note: "sorted"},
		{name: "a mistake beyond", text: "time,id\n1,a\n2,b\n1e18,c\n", want: "0s a 0; 1s b 0", note: "beyond the requests in use"},
	} {
		got, notes, err := survey(t, c.text, c.options, 2)
		if got != c.want || err != nil || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%s: got %s, %q, %v; want %s, %q", c.name, got, notes, err, c.want, c.note)
		}
	}
}

func TestWhatLiesBeyondAShortRunCanRefuseIt(t *testing.T) {
	for text, want := range map[string]string{
		"time,id\n23:59:59,a\n00:00:01,b\n": "f:3: the time goes back by over 12 hours",
		"time,id\n3e9,a\n-3e9,b\n":          "f:3: the request is over 100 years before",
		"1:a\n2:a\n3:b\n4:a\n5:b\n":         "no object is requested twice",
	} {
		if _, _, err := survey(t, text, Options{TimeUnit: time.Second}, 1); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestAShortRunSaysHowFarItCheckedTheOrder(t *testing.T) {
	text := "time,object\n" + strings.Repeat("5,a\n5,b\n", lookAhead/2+1) + "1,c\n"
	if got, notes, err := survey(t, text, Options{}, 1); got != "0s a 0" || !strings.Contains(notes, "only the first 1000001 requests") {
		t.Errorf("got %s, %q, %v", got, notes, err)
	}
	if got, notes, err := survey(t, text, Options{Order: orderTime}, 1); got != "0s c 0" {
		t.Errorf("sorted whole: got %s, %q, %v", got, notes, err)
	}
}

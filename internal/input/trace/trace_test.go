package trace

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"decider/internal/fault"
)

func open(text string, o Options) (*Reader, error) {
	o, err := o.checked()
	if err != nil {
		return nil, err
	}
	return openText(io.NopCloser(strings.NewReader(text)), "f", o)
}

// readAll writes each request as: time client object size.
func readAll(text string, o Options) (*Reader, string, error) {
	r, err := open(text, o)
	var requests []string
	for err == nil {
		var e Entry
		if e, err = r.Next(); err == nil {
			requests = append(requests, fmt.Sprintf("%v %s %s %d", e.Time, e.Client, e.Object, e.Size))
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return r, strings.Join(requests, "; "), err
}

func choose(pairs ...string) Options {
	o := Options{Columns: map[string]string{}}
	for i := 0; i < len(pairs); i += 2 {
		o.Columns[pairs[i]] = pairs[i+1]
	}
	return o
}

// samples also seed the fuzz targets.
var samples = []struct {
	name, format, text, want, note string
	options                        Options
}{
	{name: "plain", format: "csv", text: "time,node,object,size\n5,u0,a,10\n6.5,u1,\"b,\"\"c\",-\n", want: `0s u0 a 10; 1.5s u1 b,"c 0`},
	{name: "spreadsheet", format: "csv", text: "sep=;\nRequest log;;\n;;\n Size (kB);URL;Time (ms);Client IP\n1,5;/a;1,125;x\n;;;\n2;/b;1.001,125;Zu\u0308rich\nTotal;;;7\n",
		want: "0s x /a 1500; 1s Zürich /b 2000", note: "1 line skipped: a row of totals (line 8)"},
	{name: "best title wins", format: "tsv", text: "id\tobjId\tts\n1\ta b\t1\n2\tc\t2\n", want: "0s  a b 0; 1s  c 0"},
	{name: "commented header", format: "csv", text: "# by us\n# object time\na 1\nb 3\n", want: "0s  a 0; 2s  b 0"},
	{name: "date and time apart", format: "csv", text: "date,time,key\n2024-01-01,23:00:00,a\n2024-01-02,01:00:00,b\n", want: "0s  a 0; 2h0m0s  b 0"},
	{name: "date and time, no header", format: "csv", text: "2024-01-01 23:00:00 a 5\n2024-01-02 01:00:00 b 6\n", want: "0s  a 5; 2h0m0s  b 6", note: "no header"},
	{name: "chosen titles", format: "csv", text: "when,what,id\n1,a,x\n3,b,y\n", options: choose("time", "WHEN", "object", "what"), want: "0s  a 0; 2s  b 0"},
	{name: "chosen numbers", format: "csv", text: "u0,1,a\nu1,3,b\n", options: choose("client", "1", "time", "2", "object", "3"), want: "0s u0 a 0; 2s u1 b 0"},
	{name: "chosen numbers under unknown titles", format: "csv", text: "foo,bar\n1,7\n2,8\n", options: choose("object", "2"), want: "0s  7 0; 0s  8 0", note: "title"},
	{name: "time turned off", format: "csv", text: "time,object\n1,a\n3,b\n", options: choose("time", "none"), want: "0s  a 0; 0s  b 0"},
	{name: "all but the object turned off", format: "squid", text: "11.000 3 c TCP_MISS/404 8 GET /d\n9.000 3 c TCP_MISS/404 8 GET /e\n",
		options: choose("time", "none", "client", "None", "size", "none"), want: "0s  /d 0; 0s  /e 0"},
	{name: "unknown time", format: "csv", text: "zeit,object\n1,a\n", want: "0s  a 0", note: `ignored column 1 "zeit"`},
	{name: "unit", format: "time-id-size", text: "128166372003061629 1 1\n128166372003061630 2 1\n", options: Options{TimeUnit: 100}, want: "0s  1 1; 100ns  2 1"},
	{name: "Unix milliseconds", format: "csv", text: "time,id\n1700000000000,a\n1700000000250,b\n", want: "0s  a 0; 250ms  b 0", note: "units of 1ms"},
	{name: "every digit", format: "csv", text: "time,id\n1700000000.000000001,a\n1700000000.000000003,b\n", want: "0s  a 0; 2ns  b 0"},
	{name: "notations", format: "csv", text: "time,id,size\n-1,a,\"1,024\"\n5e-1,b,2kB\n1500ms,c,30.0\n", want: "0s  a 1024; 1.5s  b 2000; 2.5s  c 30"},
	{name: "serial days", format: "csv", text: "date,id\n45352,a\n45352.5,b\n", want: "0s  a 0; 12h0m0s  b 0", note: "count of days"},
	{name: "going back", format: "csv", text: "time,id\n5,a\n8,b\n7,c\n9,d\n", options: Options{Order: "file"}, want: "0s  a 0; 3s  b 0; 3s  c 0; 4s  d 0", note: "1 request dated before an earlier line, and made at that line's time (line 4)"},
	{name: "junk", format: "csv", text: "time,id\n1,a\nNaN,b\n2\n3,c,d\ntime,id\n4,\"e\n5,\"f\"\n", want: "0s  a 0; 4s  f 0", note: "a quote is never closed (line 7)"},
	{name: "cell over two lines", format: "csv", text: "id,remark,time\na,\"x\ny\",1\nb,,2\n", want: "0s  a 0; 1s  b 0"},
	{name: "bad size", format: "csv", text: "id,size\na,-5\nb,1e99\n", want: "0s  a 0; 0s  b 0", note: "2 requests kept without a size"},
	{name: "ids", format: "ids", text: "Block trace\n7\n*\n8\n", want: "0s  7 0; 0s  8 0", note: "is no id (line 3)"},
	{name: "ids with a header", format: "ids", text: "URL\n/a\n/b,c\nname\n", want: "0s  /a 0; 0s  /b,c 0; 0s  name 0"},
	{name: "ids of all sorts", format: "ids", text: "abc\n12\nkey\n", want: "0s  abc 0; 0s  12 0; 0s  key 0"},
	{name: "ids by force", format: "ids", text: "a b\nc,d\n", options: Options{Format: "IDS"}, want: "0s  a b 0; 0s  c,d 0"},
	{name: "three numbers", format: "time-id-size", text: "10 7 100\n12\t8  200\n", want: "0s  7 100; 2s  8 200"},
	{name: "web log", format: "clf", text: `h - - [01/Jul/1995:00:00:01 -0400] "GET /a b HTTP/1.0" 200 5` + "\njunk\n" +
		`site:80 g - bob [01/Jul/1995:04:00:02 +0000] "GET /"x"" 304 - "-" "agent"` + "\n" + `h - - [01/Jul/1995:00:00:03 -0400] "-" 408 0`,
		want: `0s h /a b 5; 1s g /"x" 0`, note: "1 line skipped: no object (line 4)"},
	{name: "proxy log", format: "squid", text: "junk\n10.250   3 ::1 TCP_HIT/200 9 GET http://a/b - NONE/- text/html\n11.000 3 c TCP_MISS/404 8 GET /d\n",
		want: "0s ::1 http://a/b 9; 750ms c /d 8", note: "(line 1)"},
	{name: "IIS", format: "w3c", text: "#Date: 2024-03-01\n#Fields: date time cs-uri-stem cs-uri-query c-ip sc-bytes\n2024-03-01 23:59:59 /a x=1 h 5\ncut short\n" +
		"#Fields: c-ip date time cs(Host) cs-uri-stem cs(User-Agent)\ng\t2024-03-02\t00:00:01\tsite\t/a\tsome agent\n",
		want: "0s h /a?x=1 5; 2s g site/a 0", note: "not those that #Fields lists (line 4)"},
	{name: "other #Fields", format: "csv", text: "#Fields: time object\n1 a\n2 b\n", want: "0s  a 0; 1s  b 0"},
	{name: "JSON", format: "jsonl", text: `{"ts": 1.5, "id": 1, "request": {"uri": "/\u00e9", "client_ip": "h"}, "size": null}` + "\n[]\n" +
		`{"size": 7, "request": {"uri": 18446744073709551615}, "ts": 2}`, want: "0s h /é 0; 500ms  18446744073709551615 7", note: "not a JSON object (line 2)"},
	{name: "chosen keys", format: "jsonl", text: `{"at": "2024-03-01T10:00:00Z", "a": {"b": "x"}}` + "\n" + `{"at": "2024-03-01T11:00:01+01:00", "a": {"b": "y"}}`,
		options: choose("time", "at", "object", "a.b"), want: "0s  x 0; 1s  y 0"},
	{name: "ranges", format: "arc", text: "7 2 0 0\n3 1 0 1\n", want: "0s  7 0; 0s  8 0; 0s  3 0"},
	{name: "ranges by force", format: "arc", text: "7 2\nx y\n", options: Options{Format: "arc"}, want: "0s  7 0; 0s  8 0", note: "not a first block"},
	{name: "ratings", format: "movielens", text: "1::7::4.5::978300760\n2::7::3::978300761\n", want: "0s 1 7 0; 1s 2 7 0"},
	{name: "ratings as floats", format: "movielens", text: "1.0,7.0,4.0,978300760.0\n2.0,7.0,3.5,978300761.0\n", want: "0s 1.0 7.0 0; 1s 2.0 7.0 0"},
	{name: "ratings with thousands", format: "movielens", text: "1\t1,024\t4\t978,300,760\n2\t7\t3\t978,300,761\n", want: "0s 1 1,024 0; 1s 2 7 0"},
	{name: "ratings under a header", format: "csv", text: "MovieID::UserID::Timestamp\n7::1::5\n8::1::6\n", want: "0s 1 7 0; 1s 1 8 0"},
	{name: "keys with commas", format: "twitter", text: "0,a,b|c,5,20,9,get,0\n1,k|l,1,0,8,gets,0\n", want: "0s 9 a,b|c 25; 1s 8 k|l 0"},
	{name: "Wikimedia's images", format: "tsv", text: "relative_unix\thashed_path_query\timage_type\tresponse_size\ttime_firstbyte\n3\t-5\tpng\t9\t1.5E-4\n", want: "0s  -5 9"},
	{name: "Wikipedia in 2007", format: "wikibench", text: "9 1190146243.326 http://a/b,c -\n10 1190146243.5 http://d save\n", want: "0s  http://a/b,c 0; 174ms  http://d 0"},
	{name: "UMass", format: "umass-youtube", text: "1189828805.5 192.0.2.1 c1 GETVIDEO a 192.0.2.7\n1189828806 192.0.2.1 c2 GETVIDEO b 192.0.2.8\n", want: "0s c1 a 0; 500ms c2 b 0"},
	{name: "Meta", format: "cachelib", text: "key,op,size,op_count,key_size\na,GET,9,2,1\nb,GET,8,0,1\nc,GET,7,1,1\n", want: "0s  a 9; 0s  a 9; 0s  c 7", note: "repeat count is not a number above 0 (line 3)"},
	{name: "chosen repeats", format: "csv", text: "object,n\na,2\nb,\n", options: choose("repeat", "n"), want: "0s  a 0; 0s  a 0; 0s  b 0"},
	{name: "repeats turned off", format: "csv", text: "object,repeat\na,2\n", options: choose("repeat", "none"), want: "0s  a 0"},
	{name: "chosen separator", format: "csv", text: "time~object\n1~a,b\n2~c,d\n", options: Options{Separator: "~"}, want: "0s  a,b 0; 1s  c,d 0"},
	{name: "a log's other field", format: "clf", text: `h - bob [01/Jul/1995:00:00:01 -0400] "GET /a" 200 5`, options: Options{Format: "clf", Columns: map[string]string{"node": "user"}}, want: "0s bob /a 5"},
	{name: "numbered by R", format: "tsv", text: "time\tobject\n1\t5\ta\n2\t6\tb\n", want: "0s  a 0; 1s  b 0", note: "as R writes it"},
	{name: "compact dates", format: "csv", text: "date,id\n20240131,a\n20240201,b\n", want: "0s  a 0; 24h0m0s  b 0"},
	{name: "a count that could be a date", format: "csv", text: "time,id\n20240131,a\n20240201,b\n", want: "0s  a 0; 1m10s  b 0"},
	{name: "a unit apart", format: "csv", text: "Time [ms] name size\n1 a 5\n3 b 6\n", want: "0s  a 5; 2ms  b 6"},
	{name: "scaled", format: "csv", text: "time,id\n1000,a\n3000,b\n", options: Options{TimeScale: 0.001}, want: "0s  a 0; 2s  b 0"},
	{name: "no repeat, and no other column", format: "csv", text: "time,id\n0,a\n0,b\n0,c\n0,d\n0,e\n", want: "0s  a 0; 0s  b 0; 0s  c 0; 0s  d 0; 0s  e 0", note: "no object is requested twice"},
}

func TestFormats(t *testing.T) {
	for _, c := range samples {
		t.Run(c.name, func(t *testing.T) {
			r, got, err := readAll(c.text, c.options)
			if err != nil {
				t.Fatal(err)
			}
			if got != c.want || r.Format() != c.format {
				t.Errorf("got  %s: %s\nwant %s: %s", r.Format(), got, c.format, c.want)
			}
			if notes := strings.Join(append(r.Notes(), r.Account().Doubts()...), "\n"); !strings.Contains(notes, c.note) || c.note == "" && r.Notes() != nil {
				t.Errorf("notes are %q, want %q", notes, c.note)
			}
		})
	}
}

func TestBadTracesNameTheCause(t *testing.T) {
	for _, c := range []struct {
		text, want string
		options    Options
	}{
		{text: "", want: "f: the file is empty"},
		{text: "time,object\n", want: "f: the file has no requests"},
		{text: "time,object\nsoon,a\n", want: "neither a number nor a date (line 2)"},
		{text: "time,foo\n1,a\n", want: `2  "foo": "a"`},
		{text: "1,u0,a\n2,u1,b\n", want: "column 3 does not hold sizes"},
		{text: "[3, 1, 3, 2]\n", want: "a JSON or Python list"},
		{text: "1\n", options: Options{Separator: "ab"}, want: "one ASCII character"},
		{text: "9 1 1\n3 2 1\n7 3 1\n1 4 1\n", want: "column 1 does not rise as times do"},
		{text: "time,id\n9,a\n8,a\n7,a\n6,a\n", options: Options{Order: "file"}, want: "newest first"},
		{text: "time,id\n01/02/2024,a\n", want: `f:2: the date "01/02/2024" may have the day or the month first`},
		{text: "time,id\n13/02/2024,a\n", options: Options{DateOrder: "mdy"}, want: "not in the order mdy"},
		{text: "time\tid\n1,234\ta\n", want: "f:2: the time \"1,234\": the comma may mark"},
		{text: "time,id\n0,a\n1e18,b\n", want: "f:3: the time \"1e18\" is over 100 years"},
		{text: "time,url\n1,a\n", options: choose("object", "urk"), want: `did you mean "url"`},
		{text: "1,2\n", options: choose("object", "3"), want: "numbered 1 to 2"},
		{text: "1,2\n", options: choose("objet", "2"), want: `did you mean "object"`},
		{text: "1\n", options: Options{Format: "sqid"}, want: `did you mean "squid"`},
		{text: "<!DOCTYPE html>\n<p>\n", want: "looks like a web page"},
		{text: "[\n{\"id\":\n1}]\n", want: "one JSON document"},
		{text: `{"what": 1}`, want: `1  "what": "1"`},
		{text: "1 99999999 0 0\n", want: "f:1: read as arc, the line stands for 99999999 requests"},
		{text: "a b\n", options: Options{Format: "w3c"}, want: "starts with a #Fields line"},
		{text: "time,id\n0,a\n1e9,b\n", options: Options{TimeScale: 10}, want: "f:3: at a time scale of 10"},
		{text: "1\n", options: Options{TimeScale: -1}, want: "above 0"},
		{text: "1\n", options: Options{Order: "tim"}, want: `did you mean "time"`},
		{text: "1\n2\n" + strings.Repeat("3", 2<<20), want: "f:3: the line is longer"},
	} {
		if _, _, err := readAll(c.text, c.options); !fault.IsInput(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.50q: got %v, want an input error with %q", c.text, err, c.want)
		}
	}
}

func TestImplausibleReadingsAreRefusedUntilAskedFor(t *testing.T) {
	const clf = `h - - [01/Jul/1995:00:00:01 -0400] "GET /a HTTP/1.0" 200 5` + "\n"
	for _, c := range []struct {
		text, why, flag string
		settled         Options
	}{
		{"1:7:0\n2:7:1\n1:8:2\n3:7:3\n1:9:4\n", "no object is requested twice", "--separator", Options{Separator: ":", Columns: map[string]string{"object": "2"}}},
		{strings.Repeat("a\n", 5), "for one object", "--columns object=N", choose("object", "1")},
		{"1 1 5\n2 1 5\n3 1 5\n4 1 5\n5 1 5\n", "one object if column 2", "--columns", Options{Format: "time-id-size"}},
		{"id,time,thing\n1,0,a\n2,0,a\n3,0,b\n4,0,a\n5,0,b\n", `if the column "id" holds`, "--columns", choose("object", "thing")},
		{"1 3 17\n2 4 22\n3 3 40\n", "changes too often", `3  "17", "22", "40"`, Options{Format: "time-id-size"}},
		{strings.Repeat(clf+"x\ny\nz\n", 4), "most lines are no request", "--format clf", Options{Format: "clf"}},
	} {
		if _, _, err := readAll(c.text, Options{}); !fault.IsInput(err) || !strings.Contains(err.Error(), c.why) || !strings.Contains(err.Error(), c.flag) {
			t.Errorf("%.50q: got %v, want a refusal with %q and %s", c.text, err, c.why, c.flag)
		}
		if _, _, err := readAll(c.text, c.settled); err != nil {
			t.Errorf("%.50q with %+v: %v", c.text, c.settled, err)
		}
	}
}

func TestDatesAgreeWithTheStandardLibrary(t *testing.T) {
	layouts := []struct{ layout, order string }{
		{time.RFC3339Nano, ""}, {time.DateTime, ""}, {time.DateOnly, ""}, {time.RFC1123Z, ""}, {time.ANSIC, ""}, {time.RubyDate, ""},
		{"02/Jan/2006:15:04:05 -0700", ""}, {"2006/01/02 15:04:05,000", ""}, {"02.01.2006 15:04", ""}, {"January 2, 2006 3:04:05 PM", ""},
		{"02/01/2006 15:04:05", dayFirst}, {"1/2/06 3:04\u202fpm", monthFirst}, {"02-Jan-06", ""},
	}
	rapid.Check(t, func(t *rapid.T) {
		zone := time.FixedZone("", 1800*rapid.IntRange(-24, 24).Draw(t, "zone"))
		at := time.Unix(0, rapid.Int64Range(1e17, 3e18).Draw(t, "at")).In(zone)
		for _, l := range layouts {
			text := at.Format(l.layout)
			want, _ := time.Parse(l.layout, text)
			c := clock{dates: true, order: l.order}
			got, err := c.read([]byte(text))
			if err != nil || !time.Unix(got.count, int64(got.nanos)).Equal(want) {
				t.Fatalf("%s: got %+v, %v; want %v", text, got, err, want)
			}
		}
	})
}

func TestOneTellingDateSettlesTheOrder(t *testing.T) {
	_, got, err := readAll("time,id\n1/2/2024,a\n1/13/2024,b\n", Options{})
	if want := "0s  a 0; 264h0m0s  b 0"; got != want || err != nil {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

// endless repeats one line for ever.
type endless struct {
	line string
	at   int
}

func (e *endless) Read(p []byte) (int, error) {
	for n := 0; n < len(p); {
		copied := copy(p[n:], e.line[e.at:])
		n, e.at = n+copied, (e.at+copied)%len(e.line)
	}
	return len(p), nil
}

var steadyLines = []struct{ name, header, line string }{
	{"csv", "time,node,object,size\n", "1700000000.125,u17,/videos/42,1024\n"},
	{"dates", "time,object\n", "2024-03-01T10:00:00.5+01:00,\"a,b\"\n"},
	{"ids", "", "42932745\n7\n"},
	{"arc", "", "42932745 8 0 0\n"},
	{"twitter", "", "0,q:q:1:8WTfjZU14ee,17,213,4,get,0\n"},
	{"w3c", "#Fields: date time c-ip cs-uri-stem sc-bytes\n", "2024-03-01 10:00:00 192.0.2.1 /a 100\n"},
	{"clf", "", `10.0.0.1 - - [01/Jul/1995:00:00:01 -0400] "GET /images/logo.gif HTTP/1.0" 200 -` + "\n"},
	{"squid", "", "1576177221.686 3976 203.0.113.1 TCP_HIT/200 13564 GET http://example.org/a - NONE/- text/plain\n"},
}

func openEndless(tb testing.TB, header, line string) (next func()) {
	r, err := openText(io.NopCloser(io.MultiReader(strings.NewReader(header), &endless{line: line})), "f", Options{TimeScale: 1})
	if err != nil {
		tb.Fatal(err)
	}
	return func() {
		if _, err := r.Next(); err != nil {
			tb.Fatal(err)
		}
	}
}

func TestEndlessTracesStreamWithoutAllocating(t *testing.T) {
	for _, c := range steadyLines {
		if n := testing.AllocsPerRun(50_000, openEndless(t, c.header, c.line)); n != 0 {
			t.Errorf("%s: %v allocations a request", c.name, n)
		}
	}
}

func BenchmarkNext(b *testing.B) {
	for _, c := range steadyLines {
		b.Run(c.name, func(b *testing.B) {
			next := openEndless(b, c.header, c.line)
			b.SetBytes(int64(len(c.line)))
			for b.Loop() {
				next()
			}
		})
	}
}

// fuzz feeds one format's parser, or detection if the format is empty.
func fuzz(f *testing.F, format string) {
	for _, s := range samples {
		if format == "" || s.format == format {
			f.Add(s.text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		r, err := open(text, Options{Format: format, Order: orderFile})
		checkPromises(t, r, err)
	})
}

func checkPromises(t *testing.T, r *Reader, err error) {
	const enough = 10_000 // a line may stand for a million
	for n, previous := 0, (Entry{}); err == nil; n++ {
		if n == enough {
			return
		}
		var e Entry
		if e, err = r.Next(); err == nil && (e.Time < previous.Time || len(e.Object) == 0 || e.Size < 0) {
			t.Fatalf("%+v follows %+v", e, previous)
		}
		previous = e
	}
	if !errors.Is(err, io.EOF) && !fault.IsInput(err) {
		t.Fatalf("not an input error: %v", err)
	}
}

func FuzzChosenColumns(f *testing.F) {
	for i := range Formats() {
		f.Add("#Fields: a b c\nwhen:what:n\n1:a:2\n", uint(i), "what", "1", "3", ":")
	}
	f.Fuzz(func(t *testing.T, text string, format uint, object, at, repeat, separator string) {
		o := choose("object", object, "time", at, "repeat", repeat)
		o.Format, o.Separator, o.Order = Formats()[format%uint(len(Formats()))], separator, orderFile
		r, err := open(text, o)
		checkPromises(t, r, err)
	})
}

func FuzzDetection(f *testing.F)  { fuzz(f, "") }
func FuzzTable(f *testing.F)      { fuzz(f, formatCSV) }
func FuzzCLF(f *testing.F)        { fuzz(f, formatCLF) }
func FuzzSquid(f *testing.F)      { fuzz(f, formatSquid) }
func FuzzW3C(f *testing.F)        { fuzz(f, formatW3C) }
func FuzzJSONLines(f *testing.F)  { fuzz(f, formatJSONL) }
func FuzzARC(f *testing.F)        { fuzz(f, "arc") }
func FuzzMovieLens(f *testing.F)  { fuzz(f, "movielens") }
func FuzzTwitter(f *testing.F)    { fuzz(f, "twitter") }
func FuzzWikiBench(f *testing.F)  { fuzz(f, "wikibench") }
func FuzzUMass(f *testing.F)      { fuzz(f, "umass-youtube") }
func FuzzCacheLib(f *testing.F)   { fuzz(f, formatCacheLib) }
func FuzzIDs(f *testing.F)        { fuzz(f, formatIDs) }
func FuzzTimeIDSize(f *testing.F) { fuzz(f, formatTimeIDSize) }

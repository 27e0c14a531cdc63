package replay

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"decider/internal/testkit/browsertest"
)

// inspector uses the pages as a person would, and writes down what they show.
const inspector = `
function inspect([small, large, empty]) {
	const seen = {};
	let page;
	const all = selector => [...page.querySelectorAll(selector)], one = id => page.getElementById(id);
	const texts = selector => all(selector).map(e => e.textContent).join("|");
	const enter = (id, value) => { one(id).value = value; one(id).dispatchEvent(new Event("input")); };
	// centreOf returns the middle of the map's pixels of a colour.
	const centreOf = (r, g, b) => {
		const { data, width } = one("map").getContext("2d").getImageData(0, 0, one("map").width, one("map").height);
		let x = 0, y = 0, n = 0;
		for (let i = 0; i < data.length; i += 4) {
			if (data[i] == r && data[i + 1] == g && data[i + 2] == b && data[i + 3] == 255) { x += i / 4 % width; y += Math.floor(i / 4 / width); n++; }
		}
		return n > 0 ? [x / n, y / n] : null;
	};
	const marks = () => Object.entries({ push: [0xd5, 0x5e, 0], migrate: [0xb0, 0x48, 0x8a], steer: [0xb8, 0x7a, 0], hit: [0, 0x9e, 0x73] })
		.filter(([, colour]) => centreOf(...colour)).map(([kind]) => kind).join();
	const click = ([x, y]) => {
		const box = one("map").getBoundingClientRect();
		one("map").dispatchEvent(new MouseEvent("click", { clientX: box.left + x, clientY: box.top + y }));
	};

	page = small.contentDocument;
	seen.opening = one("object").value + " at " + one("clock").value;
	for (const second of [10, 2, 5, 9, 3, 0]) {
		enter("slider", second / 10);
		seen["at " + second] = texts("#holders button") + "; " + marks();
	}
	one("forth").click();
	click(centreOf(0, 0x72, 0xb2));
	seen.clicked = one("clock").value + " " + one("node").value + " " + texts("#store button") + " " + texts("#node-log b");
	all("#store button")[1].click();
	enter("slider", 0.8);
	seen.y = one("object").value + " " + one("object-facts").textContent + " " + one("node-facts").textContent;
	enter("object", "/x");
	enter("node", "<\/script><img src=x>");
	enter("slider", 1);
	seen.x = one("object-facts").textContent + " " + one("node-facts").textContent;
	// The ring around the chosen node follows the car, which stops at 6 s.
	const ringAt = second => { enter("slider", second / 10); return centreOf(0x1d, 0x23, 0x2a)[0]; };
	const [x0, x4, x7, x8] = [0, 4, 7, 8].map(ringAt);
	seen.moves = [x0 < x4, x4 < x7, x7 == x8].join();
	seen.markup = all("img, i").length + " " + texts("h1").split(" ")[0];

	page = large.contentDocument;
	enter("object", "");
	const took = [];
	for (let i = 0; i < 40; i++) {
		const began = performance.now();
		enter("slider", i * 0.618 % 1);
		took.push(performance.now() - began);
	}
	enter("slider", 1);
	seen.large = one("object-facts").textContent;
	seen.light = String(all("*").length < 2000);
	seen.took = took.sort((a, b) => a - b).map(ms => ms.toFixed(1)).filter((_, i) => i == 0 || i == 20 || i == 39).join(" ");

	page = empty.contentDocument;
	seen.empty = one("object-facts").textContent + " " + (page.documentElement.scrollWidth - page.documentElement.clientWidth);
	return seen;
}`

// crowded is a ring of 300 nodes that make 100,000 decisions, in rounds of admit, hit, push and evict.
func crowded() string {
	const nodes, rounds = 300, 25_000
	var names []string
	var links [][2]int
	for i := range nodes {
		names, links = append(names, fmt.Sprint("r", i)), append(links, [2]int{i, (i + 1) % nodes}, [2]int{i, (i + 17) % nodes})
	}
	header, _ := json.Marshal(map[string]any{"format": "decider-decisions", "version": 2, "nodes": names})
	network, _ := json.Marshal(map[string]any{"links": links, "capacities": slices.Repeat([]int{9}, nodes), "positions": make([]any, nodes)})
	var log strings.Builder
	fmt.Fprintf(&log, "%s\n", header)
	for i := range rounds {
		node, at := i%nodes, i*10_000_000
		fmt.Fprintf(&log, "%d %d -1 -1 admit Data %d\n%[1]d %[2]d -1 -1 hit Interest %[3]d\n%[1]d %[2]d %[4]d -1 push timer %[3]d\n", at, node, i, (node+1)%nodes)
		if i >= 9*nodes {
			fmt.Fprintf(&log, "%d %d -1 -1 evict Data %d\n", at, node, i-9*nodes)
		} else {
			fmt.Fprintf(&log, "%d %d -1 -1 miss Interest 0\n", at, node)
		}
	}
	return fmt.Sprintf("%snetwork %s\nend\n", &log, network)
}

func TestThePageInABrowser(t *testing.T) {
	dir, frames := t.TempDir(), ""
	for i, log := range []string{drive, crowded(), `{"format":"decider-decisions","version":2,"nodes":["a"]}` + "\nend\n"} {
		var page bytes.Buffer
		if _, err := Write(&page, logOf(t, log), Options{}); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprint(i, ".html")), page.Bytes(), 0o600); err != nil {
			t.Fatal(err)
		}
		frames += fmt.Sprintf(`<iframe src="%d.html" width="%d" height="700"></iframe>`, i, []int{1100, 1100, 400}[i])
	}
	var seen map[string]string
	browsertest.Inspect(t, dir, frames, inspector, &seen)
	const car = "</script><img src=x>"
	for step, want := range map[string]string{
		"opening": "/x at 9.000 s",
		"at 0":    "; ", "at 2": "a; push", "at 3": "a|b; ", "at 5": "a; migrate", "at 9": "a|" + car + "; steer", "at 10": "a|" + car + "; hit",
		"clicked": "1.000 s a /x|/y admit|admit",
		"y":       "/y 0 copies. So far 0 hits, 0 pushes, 0 migrations, 0 steers. A router with 1 neighbour. Its store holds 1 object.",
		"x":       "2 copies. So far 1 hit, 1 push, 1 migration, 1 steer. A consumer with 1 neighbour. Its store holds 1 object.",
		"moves":   "true,true,true",
		"markup":  "0 <i>mine</i>",
		"large":   "2700 copies. So far 25000 hits, 25000 pushes, 0 migrations, 0 steers.",
		"light":   "true",
		"empty":   "0 copies. So far 0 hits, 0 pushes, 0 migrations, 0 steers. 0",
	} {
		if seen[step] != want {
			t.Errorf("%s: the page shows %q, want %q", step, seen[step], want)
		}
	}
	t.Log("a jump among 100,000 decisions takes, in ms, at least, typically and at most:", seen["took"])
}

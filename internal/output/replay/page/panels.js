// The lists beside the map. Names reach the page only as text.

const maxRows = 40, maxChips = 120;
const seconds = time => time.toFixed(duration < 1 ? 6 : 3) + " s";
const plural = (n, one, many = one + "s") => `${n} ${n == 1 ? one : many}`;

function element(tag, text, more = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, more);
}

// refill leaves a list alone while what it shows stays the same, so that it can be clicked during play.
function refill(list, state, children) {
  if (list.dataset.state === state) return;
  list.dataset.state = state;
  list.replaceChildren(...children());
}

function fillChips(list, ids, chosen, nameOf, pick) {
  const shown = ids.slice(0, maxChips);
  if (!shown.includes(chosen) && ids.includes(chosen)) shown.unshift(chosen);
  refill(list, [chosen, ids.length, shown].join(), () => [
    ...shown.map(id => element("button", nameOf(id), { className: id == chosen ? "chosen" : "", onclick: () => pick(id) })),
    ...ids.length > shown.length ? [`and ${ids.length - shown.length} more`] : [],
  ]);
}

function fillLog(list, decisions, subject) {
  const made = madeSoFar(decisions), shown = decisions.slice(Math.max(0, made - maxRows), made).reverse();
  refill(list, [view.object, shown].join(), () => shown.map(i => {
    const kind = element("b", kindOf(i)), row = element("li", "");
    const peer = log.peer[i] < 0 ? "" : " → " + nodes[log.peer[i]].name;
    const cause = words[log.event[i]] + (log.from[i] < 0 ? "" : " from " + nodes[log.from[i]].name);
    const what = element("span", subject(i) + peer);
    what.append(element("span", " on " + cause, { className: "quiet" }));
    kind.style.color = kindOf(i) == "admit" ? copyColour : colours[kindOf(i)] ?? "#5b6570";
    row.append(element("time", seconds(times[i])), kind, what);
    row.onclick = () => show({ time: times[i], node: log.node[i], object: log.object[i] });
    return row;
  }));
}

function drawObjectPanel() {
  const decisions = chosenDecisions(), counts = words.map(() => 0);
  for (let n = madeSoFar(decisions) - 1; n >= 0; n--) counts[log.kind[decisions[n]]]++;
  const count = (kind, ...names) => plural(counts[words.indexOf(kind)] ?? 0, ...names);
  const holders = Array.from(nodes.keys()).filter(i => stores[i].has(view.object));
  const copies = view.object < 0 ? stores.reduce((sum, store) => sum + store.size, 0) : holders.length;
  byId("object-facts").textContent = `${plural(copies, "copy", "copies")}. So far ${count("hit", "hit")}, ` +
    `${count("push", "push", "pushes")}, ${count("migrate", "migration")}, ${count("steer", "steer")}.`;
  fillChips(byId("holders"), holders, view.node, i => nodes[i].name, node => show({ node }));
  fillLog(byId("object-log"), decisions, i => (view.object < 0 ? objects[log.object[i]] + " at " : "") + nodes[log.node[i]].name);
}

const nameOrder = [];
const collator = new Intl.Collator("en", { numeric: true });
Array.from(objects.keys()).sort((a, b) => collator.compare(objects[a], objects[b])).forEach((object, place) => nameOrder[object] = place);

function drawNodePanel() {
  const node = nodes[view.node], store = [...stores[view.node] ?? []].sort((a, b) => nameOrder[a] - nameOrder[b]);
  let facts = "";
  if (node) {
    const neighbours = links.filter((l, i) => linkUp[i] && (l.a == view.node || l.b == view.node)).length;
    facts = `A ${node.role} with ${plural(neighbours, "neighbour")}. ` +
      (node.capacity == 0 && store.length == 0 ? "It has no store." : `Its store holds ${plural(store.length, "object")}.`);
  }
  byId("node-facts").textContent = facts;
  fillChips(byId("store"), store, view.object, i => objects[i], object => show({ object }));
  fillLog(byId("node-log"), ofNode[view.node] ?? [], i => objects[log.object[i]]);
}

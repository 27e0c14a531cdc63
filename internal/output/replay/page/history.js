"use strict";
// The run's state at any time.

const byId = id => document.getElementById(id);
const film = JSON.parse(byId("film").textContent);
const { nodes, words } = film, objects = film.objects ?? [], links = film.links ?? [], changes = film.changes ?? [];
const log = film.decisions, times = log.time ?? [];
const kindOf = i => words[log.kind[i]];
const duration = Math.max(film.end - film.start, 1e-9);

// What the user has chosen. An object or a node of -1 is none.
const view = { time: film.start, object: -1, node: -1, trail: 1 };

// The kinds of decision that the map shows, in colours after Okabe and Ito.
const colours = { hit: "#009e73", push: "#d55e00", migrate: "#b0488a", steer: "#b87a00" };
const copyColour = "#0072b2";

// gains[word] is what a decision of that kind adds to its node's store.
const gains = words.map(word => ({ admit: 1, evict: -1, drop: -1 })[word] | 0);

const everyDecision = Array.from(times.keys());
const ofObject = objects.map(() => []), ofNode = nodes.map(() => []);
for (const i of everyDecision) {
  ofObject[log.object[i]].push(i);
  ofNode[log.node[i]].push(i);
}
const chosenDecisions = () => view.object < 0 ? everyDecision : ofObject[view.object];

// countWhile returns the length of the list's start for which test holds.
function countWhile(list, test) {
  let low = 0, high = list.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(list[middle])) low = middle + 1; else high = middle;
  }
  return low;
}
const madeSoFar = decisions => countWhile(decisions, i => times[i] <= view.time);

const stores = nodes.map(n => new Set(n.store));
const linkUp = links.map(l => l.up);
let decisionsApplied = 0, changesApplied = 0;

function applyDecision(i, direction) {
  const gain = gains[log.kind[i]] * direction;
  if (gain > 0) stores[log.node[i]].add(log.object[i]);
  if (gain < 0) stores[log.node[i]].delete(log.object[i]);
}

// seek applies or undoes only what lies between the old time and the new.
function seek(time) {
  view.time = Math.min(Math.max(time, film.start), film.end);
  const made = madeSoFar(everyDecision), changed = countWhile(changes, c => c.time <= view.time);
  while (decisionsApplied < made) applyDecision(decisionsApplied++, +1);
  while (decisionsApplied > made) applyDecision(--decisionsApplied, -1);
  for (; changesApplied < changed; changesApplied++) {
    const c = changes[changesApplied];
    c.was = linkUp[c.link];
    linkUp[c.link] = c.up;
  }
  while (changesApplied > changed) {
    const c = changes[--changesApplied];
    linkUp[c.link] = c.was;
  }
}

function positionOf(node) {
  const [since, x, y, vx, vy] = node.moves[Math.max(0, countWhile(node.moves, m => m[0] <= view.time) - 1)];
  const passed = Math.max(0, view.time - since);
  return [x + vx * passed, y + vy * passed];
}

function isAway(node) {
  return node.away?.some(([from, to]) => from <= view.time && view.time < to);
}

// objectsByInterest puts first those that were pushed, migrated and steered to most, and then hit.
function objectsByInterest() {
  const score = objects.map(() => 0);
  for (const i of everyDecision) {
    if (Object.hasOwn(colours, kindOf(i))) score[log.object[i]] += kindOf(i) == "hit" ? 1e-6 : 1;
  }
  return Array.from(objects.keys()).sort((a, b) => score[b] - score[a]);
}

// The network, drawn on a canvas.

const map = byId("map");
const camera = { zoom: 1, x: 0, y: 0 };
const maxMarks = 400, ink = "#1d232a", pale = "#a9b2bc";
let spots = [];

// blank returns a canvas's context, cleared and measured in CSS pixels.
function blank(canvas) {
  const width = canvas.clientWidth, height = canvas.clientHeight, scale = devicePixelRatio;
  if (canvas.width != Math.round(width * scale) || canvas.height != Math.round(height * scale)) {
    canvas.width = Math.round(width * scale);
    canvas.height = Math.round(height * scale);
  }
  const pen = canvas.getContext("2d");
  pen.setTransform(scale, 0, 0, scale, 0, 0);
  pen.clearRect(0, 0, width, height);
  pen.font = "12px system-ui, sans-serif";
  return { pen, width, height };
}

function placeNodes(width, height) {
  const [left, bottom, right, top] = film.area, margin = 64;
  const scale = camera.zoom * Math.min((width - margin) / (right - left || 1e-9), (height - margin) / (top - bottom || 1e-9));
  spots = nodes.map(node => {
    const [x, y] = positionOf(node);
    return [width / 2 + camera.x + (x - (left + right) / 2) * scale, height / 2 + camera.y - (y - (bottom + top) / 2) * scale];
  });
}

function strokeLinks(pen, colour, dashes, test) {
  pen.beginPath();
  links.forEach((l, i) => {
    if (!test(l, linkUp[i])) return;
    pen.moveTo(...spots[l.a]);
    pen.lineTo(...spots[l.b]);
  });
  pen.setLineDash(dashes);
  pen.strokeStyle = colour;
  pen.lineWidth = 1;
  pen.stroke();
  pen.setLineDash([]);
}

function drawNode(pen, [x, y], radius, role, fill, caches) {
  pen.beginPath();
  if (role == "producer") {
    pen.rect(x - 1.2 * radius, y - 1.2 * radius, 2.4 * radius, 2.4 * radius);
  } else if (role == "consumer") {
    for (const turn of [0, 1, 2]) pen.lineTo(x + 1.35 * radius * Math.sin(turn * 2.094), y - 1.35 * radius * Math.cos(turn * 2.094));
    pen.closePath();
  } else {
    pen.arc(x, y, radius, 0, 2 * Math.PI);
  }
  pen.fillStyle = fill;
  pen.strokeStyle = caches || role == "producer" ? "#4d5763" : pale;
  pen.lineWidth = 1;
  pen.fill();
  pen.stroke();
}

function ring(pen, [x, y], radius, colour, width) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.stroke();
}

// arrow bends to one side, so that it hides neither its link, an arrow the other way, nor a copy that a steer follows.
function arrow(pen, [x0, y0], [x1, y1], gap, kind) {
  const bend = kind == "steer" ? 0.45 : 0.18, cx = (x0 + x1) / 2 + (y1 - y0) * bend, cy = (y0 + y1) / 2 - (x1 - x0) * bend;
  const angle = Math.atan2(y1 - cy, x1 - cx), back = (length, turn) => [x1 - length * Math.cos(angle + turn), y1 - length * Math.sin(angle + turn)];
  [x1, y1] = back(gap, 0);
  pen.strokeStyle = pen.fillStyle = colours[kind];
  pen.lineWidth = kind == "migrate" ? 3.5 : 1.8;
  pen.setLineDash(kind == "steer" ? [5, 3] : []);
  pen.beginPath();
  pen.moveTo(x0, y0);
  pen.quadraticCurveTo(cx, cy, ...back(6, 0));
  pen.stroke();
  pen.setLineDash([]);
  pen.beginPath();
  for (const corner of [[x1, y1], back(10, 0.45), back(10, -0.45)]) pen.lineTo(...corner);
  pen.fill();
}

// recentMarks lists the trail's decisions that the map shows, newest first, each once.
function recentMarks() {
  const decisions = chosenDecisions(), marks = new Map();
  for (let n = madeSoFar(decisions) - 1; n >= 0 && marks.size < maxMarks; n--) {
    const i = decisions[n];
    if (times[i] < view.time - view.trail) break;
    const id = (log.kind[i] * nodes.length + log.node[i]) * (nodes.length + 1) + log.peer[i];
    if (Object.hasOwn(colours, kindOf(i)) && !marks.has(id)) marks.set(id, i);
  }
  return [...marks.values()];
}

function fillOf(node, fullest) {
  if (view.object >= 0 ? stores[node].has(view.object) : stores[node].size > 0) {
    const share = view.object >= 0 ? 1 : stores[node].size / fullest;
    return `rgb(${255 * (1 - share)} ${255 - 141 * share} ${255 - 77 * share})`;
  }
  return nodes[node].role == "producer" ? ink : "#fff";
}

// drawNames leaves out a name that would cover an earlier one.
function drawNames(pen, ids, radius, width, height) {
  const taken = [];
  pen.fillStyle = "#4d5763";
  for (const i of ids) {
    const name = nodes[i].name.slice(0, 24), x = spots[i][0] + radius + 5, y = spots[i][1] - radius - 2;
    if (x < 0 || x > width || y < 0 || y > height) continue;
    const right = x + pen.measureText(name).width;
    if (taken.some(t => x < t.right && t.x < right && Math.abs(t.y - y) < 11)) continue;
    taken.push({ x, y, right });
    pen.fillText(name, x, y);
  }
}

function drawMap() {
  const { pen, width, height } = blank(map);
  placeNodes(width, height);
  const room = camera.zoom * Math.sqrt(width * height / nodes.length), radius = Math.min(8, Math.max(2, room / 11));
  strokeLinks(pen, "#cfd5dc", [], (_, up) => up);
  strokeLinks(pen, "#e08a70", [2, 3], (l, up) => l.wired && !up);
  const marks = recentMarks();
  for (const i of marks.reverse()) {
    pen.globalAlpha = 1 - 0.65 * (view.time - times[i]) / view.trail;
    if (kindOf(i) == "hit") ring(pen, spots[log.node[i]], radius + 5, colours.hit, 3);
    else if (log.peer[i] >= 0) arrow(pen, spots[log.node[i]], spots[log.peer[i]], radius + 1, kindOf(i));
  }
  pen.globalAlpha = 1;
  const fullest = stores.reduce((most, store) => Math.max(most, store.size), 1);
  nodes.forEach((node, i) => {
    if (!isAway(node)) drawNode(pen, spots[i], radius, node.role, fillOf(i, fullest), node.capacity != 0);
  });
  if (view.node >= 0) ring(pen, spots[view.node], radius + 9, ink, 1.5);
  drawNames(pen, [view.node, ...room > 70 ? nodes.keys() : []].filter(i => i >= 0 && !isAway(nodes[i])), radius, width, height);
  if (marks.length == maxMarks) pen.fillText(`Only the last ${maxMarks} marks are drawn.`, 16, 18);
}

function drawKey() {
  const { pen, width } = blank(byId("key")), y = 13;
  const node = (role, fill) => x => drawNode(pen, [x + 16, y], 5, role, fill, true);
  const entries = [
    [view.object < 0 ? "fullest store" : "has a copy", node("router", copyColour)],
    ["hit", x => ring(pen, [x + 14, y], 7, colours.hit, 3)],
    ...[["push", "push"], ["migration", "migrate"], ["steer", "steer"]].map(([name, kind]) => [name, x => arrow(pen, [x - 6, y], [x + 24, y], 0, kind)]),
    ["producer", node("producer", ink)],
    ["consumer", node("consumer", "#fff")],
  ];
  const widths = entries.map(([name]) => 48 + pen.measureText(name).width);
  const shrink = Math.min(1, width / widths.reduce((sum, w) => sum + w, 8));
  pen.scale(shrink, shrink);
  let x = 8;
  entries.forEach(([name, draw], i) => {
    draw(x);
    pen.fillStyle = "#4d5763";
    pen.fillText(name, x + 28, y + 4);
    x += widths[i];
  });
}

// nodeNear returns the node under the pointer, or -1.
function nodeNear(x, y) {
  let nearest = -1, least = 16;
  spots.forEach((spot, i) => {
    const distance = Math.hypot(spot[0] - x, spot[1] - y);
    if (distance < least && !isAway(nodes[i])) [nearest, least] = [i, distance];
  });
  return nearest;
}

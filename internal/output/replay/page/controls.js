// What the user can do. The address keeps the view, so that a link leads to it.

const nodeNames = nodes.map(node => node.name);
let playing = null, keeping = null;

function draw() {
  byId("slider").value = (view.time - film.start) / duration;
  byId("clock").value = seconds(view.time);
  drawMap();
  drawStrip();
  drawObjectPanel();
  drawNodePanel();
}

function redrawAll() {
  paintStrip();
  drawKey();
  draw();
}

// show changes some of the view.
function show(change) {
  seek(change.time ?? view.time);
  for (const [key, names] of [["object", objects], ["node", nodeNames]]) {
    if (!(key in change)) continue;
    view[key] = change[key];
    byId(key).value = names[view[key]] ?? "";
    byId(key).ariaInvalid = false;
  }
  if ("object" in change) redrawAll(); else draw();
  clearTimeout(keeping);
  keeping = setTimeout(() => {
    const address = { time: view.time, object: objects[view.object] ?? "", node: nodeNames[view.node] ?? "", trail: view.trail };
    history.replaceState(null, "", "#" + new URLSearchParams(address));
  }, 300);
}

function pause() {
  cancelAnimationFrame(playing);
  playing = null;
  byId("play").textContent = "Play";
}

function playOrPause() {
  if (playing !== null) return pause();
  if (view.time >= film.end) show({ time: film.start });
  byId("play").textContent = "Pause";
  let before = null;
  playing = requestAnimationFrame(function frame(now) {
    show({ time: view.time + Math.min(now - (before ?? now), 200) / 1000 * byId("speed").value });
    before = now;
    if (view.time < film.end) playing = requestAnimationFrame(frame); else pause();
  });
}

function step(forth) {
  const decisions = chosenDecisions();
  const i = decisions[forth ? madeSoFar(decisions) : countWhile(decisions, i => times[i] < view.time) - 1];
  pause();
  if (i !== undefined) show({ time: times[i] });
}

// offerScale fills a menu with round values around the given one, which it picks.
function offerScale(menu, around, unit) {
  const values = [];
  for (let power = Math.floor(Math.log10(around)) - 4; power <= Math.log10(around) + 1.5; power++) {
    values.push(...[1, 2, 5].map(digit => Number(digit + "e" + power)));
  }
  menu.append(...values.map(value => element("option", value + unit, { value })));
  menu.value = values.findLast(value => value <= around);
}

function offerNames(key, names, order) {
  const input = byId(key), most = 1000;
  input.list.append(...order.slice(0, most).map(i => element("option", "", { value: names[i] })));
  input.onfocus = () => input.select();
  input.oninput = () => {
    const chosen = names.indexOf(input.value), known = chosen >= 0 || input.value == "";
    if (known) show({ [key]: chosen }); else input.ariaInvalid = true;
  };
}

function followPointer() {
  let dragged = 0;
  map.onpointerdown = () => dragged = 0;
  map.onpointermove = e => {
    map.title = nodeNames[nodeNear(e.offsetX, e.offsetY)] ?? "";
    if (e.buttons != 1) return;
    dragged += Math.hypot(e.movementX, e.movementY);
    camera.x += e.movementX;
    camera.y += e.movementY;
    drawMap();
  };
  map.onclick = e => {
    if (dragged < 4) show({ node: nodeNear(e.offsetX, e.offsetY) });
  };
  map.ondblclick = () => {
    Object.assign(camera, { zoom: 1, x: 0, y: 0 });
    drawMap();
  };
  map.addEventListener("wheel", e => {
    e.preventDefault();
    const by = Math.min(Math.max(camera.zoom * (e.deltaY < 0 ? 1.15 : 1 / 1.15), 0.5), 200) / camera.zoom;
    const x = e.offsetX - map.clientWidth / 2, y = e.offsetY - map.clientHeight / 2;
    Object.assign(camera, { zoom: camera.zoom * by, x: x + (camera.x - x) * by, y: y + (camera.y - y) * by });
    drawMap();
  }, { passive: false });
  strip.onpointerdown = strip.onpointermove = e => {
    if (e.buttons == 1) show({ time: timeOfX(e.offsetX) });
  };
}

// openView goes where the address says, or else to the midst of what happens to the first object.
function openView(first) {
  const asked = new URLSearchParams(location.hash.slice(1)), trail = Number(asked.get("trail"));
  const object = asked.has("object") ? objects.indexOf(asked.get("object")) : first;
  const marks = (ofObject[object] ?? []).filter(i => Object.hasOwn(colours, kindOf(i))), midst = marks[marks.length >> 1];
  if ([...byId("trail").options].some(option => option.value == trail)) byId("trail").value = trail;
  view.trail = Number(byId("trail").value);
  show({
    time: [parseFloat(asked.get("time")), times[midst], film.start].find(Number.isFinite),
    node: asked.has("node") ? nodeNames.indexOf(asked.get("node")) : log.node?.[midst] ?? -1,
    object,
  });
}

const interesting = objectsByInterest();
offerNames("object", objects, interesting);
offerNames("node", nodeNames, Array.from(nodes.keys()));
offerScale(byId("speed"), duration / 60, "×");
offerScale(byId("trail"), duration / 30, " s");
followPointer();
byId("play").onclick = playOrPause;
byId("back").onclick = () => step(false);
byId("forth").onclick = () => step(true);
byId("slider").oninput = e => show({ time: e.target.value == 1 ? film.end : film.start + e.target.value * duration });
byId("trail").onchange = e => {
  view.trail = Number(e.target.value);
  show({});
};
onkeydown = e => {
  const act = { " ": playOrPause, ArrowLeft: () => step(false), ArrowRight: () => step(true) }[e.key];
  if (!act || e.altKey || e.target.matches("input[list], select") || (e.key == " " && e.target.matches("button"))) return;
  e.preventDefault();
  act();
};
onresize = redrawAll;
onhashchange = () => openView(interesting[0] ?? -1);
onhashchange();

// The strip over the slider: the chosen object's copies through the run, and a row of ticks for each kind of mark.

const strip = byId("strip");
const stripInset = 8; // half of the slider's thumb
let stripPicture = null;

const xOfTime = time => stripInset + (time - film.start) / duration * (strip.clientWidth - 2 * stripInset);
const timeOfX = x => film.start + (x - stripInset) / (strip.clientWidth - 2 * stripInset) * duration;

// paintStrip is needed only when the object or the page's size changes.
function paintStrip() {
  const { pen, width, height } = blank(strip), kinds = Object.keys(colours), foot = height - 5 * kinds.length - 2;
  const isChosen = object => view.object < 0 || object == view.object;
  let copies = nodes.reduce((sum, node) => sum + (node.store ?? []).filter(isChosen).length, 0);
  const decisions = chosenDecisions(), columns = [], ticks = kinds.map(() => new Set());
  for (let x = stripInset, n = 0; x <= width - stripInset; x++) {
    let most = copies;
    for (const until = timeOfX(x + 1); n < decisions.length && times[decisions[n]] < until; n++) {
      most = Math.max(most, copies += gains[log.kind[decisions[n]]]);
      ticks[kinds.indexOf(kindOf(decisions[n]))]?.add(x);
    }
    columns.push(most);
  }
  const peak = Math.max(...columns, 0);
  pen.fillStyle = "#b3d4e8";
  columns.forEach((count, i) => pen.fillRect(stripInset + i, foot, 1, -(foot - 2) * count / Math.max(peak, 1)));
  ticks.forEach((xs, row) => {
    pen.fillStyle = colours[kinds[row]];
    for (const x of xs) pen.fillRect(x, foot + 2 + 5 * row, 1.5, 4);
  });
  pen.fillStyle = "#4d5763";
  pen.fillText(`copies, at most ${peak}`, stripInset + 4, 13);
  stripPicture = new OffscreenCanvas(Math.max(strip.width, 1), Math.max(strip.height, 1));
  if (strip.width > 0) stripPicture.getContext("2d").drawImage(strip, 0, 0);
}

function drawStrip() {
  const { pen, width, height } = blank(strip);
  pen.drawImage(stripPicture, 0, 0, width, height);
  pen.fillStyle = ink;
  pen.fillRect(xOfTime(view.time) - 0.5, 0, 1, height);
}

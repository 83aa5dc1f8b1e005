// The readout of a plot, by pointer or by keyboard. A reading is a point of a curve, or a place on a map.
const tip = document.querySelector(".tip");
const cursor = element("span", { className: "cursor" });
const MARK_REACH_PX = 12;
const MOST_CURVES_READ = 8;
let reading = null;

const leastBy = (items, cost) => items.reduce((least, item) => (cost(item) < cost(least) ? item : least), items[0]);
const nearestAlong = (curve, across) => leastBy(curve.shown, (point) => Math.abs(point.across - across));
const readable = (data) => data.curves.filter((curve) => curve.shown.length && (!data.map || curve.shown[0].name));
const placeOn = (data, across, up) => ({ across, up, x: data.x.valueAt(across), y: data.y.valueAt(up) });

// A mark that is close wins. Otherwise it is the map, or the curve that passes nearest at the pointer's x.
function readingAt(plot, across, up) {
  const [data, box] = [dataOf(plot), plot.getBoundingClientRect()];
  const distance = (point) => Math.hypot((point.across - across) * box.width, (clamp(point.up, 0, 1) - up) * box.height);
  const candidates = readable(data).map((curve) => ({ curve, point: curve.isFunction ? nearestAlong(curve, across) : leastBy(curve.shown, distance) }));
  const marks = candidates.filter(({ curve, point }) => curve.isMarks && distance(point) < MARK_REACH_PX);
  const lines = candidates.filter(({ curve }) => !curve.isMarks);
  const rivals = marks.length || data.map ? marks : lines.length ? lines : candidates;
  return { plot, ...(leastBy(rivals, ({ point }) => distance(point)) ?? { point: placeOn(data, across, up) }) };
}

function mapLines({ map }, point) {
  const value = map.value(...map.pixelAt(point.x, point.y));
  if (Number.isNaN(value)) return [];
  const isEnd = (end) => !map.isCyclic && Math.abs(value - end) < map.step / 2;
  return [`${map.name}: ${isEnd(map.low) ? "≤" : isEnd(map.high) ? "≥" : "≈"} ${written(value, map.decimals)}`];
}

// The other curves that have a point at this very x.
function otherLines(data, curve, point) {
  const others = data.curves.filter((other) => other !== curve && other.isFunction && other.label && other.shown.length);
  if (!curve?.isFunction || others.length >= MOST_CURVES_READ) return [];
  return others.flatMap((other) => {
    const beside = nearestAlong(other, point.across);
    return beside.x === point.x ? [`${other.label}: ${data.y.text(beside.y)}`] : [];
  });
}

function readingLines({ plot, curve, point }) {
  const data = dataOf(plot);
  const places = placesAt(plot, point.x, point.y);
  return [
    ...[curve?.label, point.name].filter(Boolean),
    `${data.x.name}: ${data.x.text(point.x)}`,
    `${data.y.name}: ${data.y.text(point.y)}`,
    ...(data.map && !curve ? mapLines(data, point) : otherLines(data, curve, point)),
    ...(curve || places.some(([, value]) => Number.isNaN(value)) ? [] : places.map(([name, value]) => `${name}: ${written(value, 2)}`)),
  ];
}

function showReading(next) {
  reading = next;
  const [across, up] = [next.point.across, next.point.up].map((fraction) => clamp(fraction, 0, 1));
  const [box, page] = [next.plot.getBoundingClientRect(), tip.parentNode.getBoundingClientRect()];
  tip.textContent = readingLines(next).join("\n");
  tip.hidden = cursor.hidden = false;
  const [x, y] = [box.left + across * box.width, box.bottom - up * box.height];
  const left = x + 14 + tip.offsetWidth < page.right - 4 ? x + 14 : Math.max(x - 14 - tip.offsetWidth, page.left + 4);
  const top = y - tip.offsetHeight - 12 > 0 ? y - tip.offsetHeight - 12 : y + 16;
  tip.style.cssText = `left:${left - page.left}px;top:${top - page.top}px`;
  cursor.style.cssText = `left:${100 * across}%;top:${100 * (1 - up)}%`;
  next.plot.append(cursor);
}

function hideReading() {
  tip.hidden = cursor.hidden = true;
  reading = null;
}

function readPointer(event) {
  const box = event.currentTarget.getBoundingClientRect();
  showReading(readingAt(event.currentTarget, (event.clientX - box.left) / box.width, (box.bottom - event.clientY) / box.height));
}

// The keyboard starts on the highest point of the curves, or on a map at a named place or the middle.
function firstReading(plot) {
  const data = dataOf(plot);
  const curves = readable(data);
  const labelled = curves.filter((curve) => curve.label && !/bound$/.test(curve.label));
  const tops = (labelled.length ? labelled : curves).map((curve) => ({ curve, point: leastBy(curve.shown, (point) => -point.up) }));
  return { plot, ...(leastBy(tops, ({ point }) => -point.up) ?? { point: placeOn(data, 0.5, 0.5) }) };
}

function steppedReading({ plot, curve, point }, [right, up]) {
  const data = dataOf(plot);
  if (data.map) {
    const [column, row] = data.map.pixelAt(point.x, point.y);
    const [x, y] = data.map.centre(clamp(column + right, 0, data.map.width - 1), clamp(row + up, 0, data.map.height - 1));
    return { plot, point: placeOn(data, clamp(data.x.fractionOf(x), 0, 1), clamp(data.y.fractionOf(y), 0, 1)) };
  }
  if (!curve) return reading;
  if (right) return { plot, curve, point: curve.shown[clamp(curve.shown.indexOf(point) + right, 0, curve.shown.length - 1)] };
  const curves = readable(data);
  const next = curves.at((curves.indexOf(curve) + Math.sign(up)) % curves.length);
  return { plot, curve: next, point: nearestAlong(next, point.across) };
}

function pickReading() {
  if (reading?.point.name && reading.plot.dataset.picks) pick(reading.plot.dataset.picks, reading.point.name);
}

function readKey(event) {
  const [plot, stride, far] = [event.currentTarget, event.shiftKey ? 10 : 1, Number.MAX_SAFE_INTEGER];
  const step = { ArrowLeft: [-stride, 0], ArrowRight: [stride, 0], ArrowUp: [0, stride], ArrowDown: [0, -stride], Home: [-far, 0], End: [far, 0] }[event.key];
  if (event.key === "Escape") hideReading();
  if (event.key === "Enter") pickReading();
  if (!step || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  showReading(reading?.plot === plot ? steppedReading(reading, step) : firstReading(plot));
  speak(tip.textContent);
}

for (const plot of document.querySelectorAll(".plot")) {
  makeOperable(plot, plot.querySelector("svg").getAttribute("aria-label") || "Plot");
  plot.setAttribute("aria-describedby", "plot-keys");
  plot.addEventListener("pointermove", readPointer);
  plot.addEventListener("pointerdown", readPointer);
  plot.addEventListener("click", pickReading);
  plot.addEventListener("keydown", readKey);
  plot.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && hideReading());
  plot.addEventListener("blur", () => reading?.plot === plot && hideReading());
  plot.addEventListener("focus", () => {
    if (reading?.plot === plot) return;
    showReading(firstReading(plot));
    speak(tip.textContent);
  });
}
addEventListener("pointerdown", (event) => event.target.closest?.(".plot") || hideReading());
addEventListener("resize", hideReading);

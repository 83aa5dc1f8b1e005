// Pointing at a chart reads the nearest point of a curve, or the value of the image under it.
const tip = document.querySelector(".tip");
const cursor = Object.assign(document.createElement("span"), { className: "cursor" });
const curves = new WeakMap();
const REACH_PX = 24;

function axisValue(description, fraction) {
  const [low, high, log] = description.split(" ").map(Number);
  const value = low + fraction * (high - low);
  if (log) return (10 ** value).toPrecision(3);
  return value.toFixed(Math.max(0, 3 - Math.ceil(Math.log10(high - low))));
}

function curvesOf(plot) {
  if (!curves.has(plot)) {
    const side = plot.querySelector("svg").viewBox.baseVal.width;
    const paths = plot.querySelectorAll("g:not(.span, .guide, .area) > path:first-child");
    curves.set(plot, [...paths].map((path) => ({
      label: path.parentNode.dataset.label,
      points: [...path.getAttribute("d").matchAll(/[ML](-?\d+) (-?\d+)/g)].map((match) => [match[1] / side, match[2] / side]),
    })));
  }
  return curves.get(plot);
}

function nearestPoint(plot, box, across, down) {
  let nearest = null;
  let reach = REACH_PX;
  for (const { label, points } of curvesOf(plot)) {
    for (const [x, y] of points) {
      const distance = Math.hypot((x - across) * box.width, (y - down) * box.height);
      if (distance < reach && y >= 0 && y <= 1) [nearest, reach] = [{ label, across: x, down: y }, distance];
    }
  }
  return nearest;
}

function pixelsOf(image, left, top, width) {
  const context = Object.assign(document.createElement("canvas"), { width, height: 1 }).getContext("2d");
  context.drawImage(image, -left, -top);
  return new Uint32Array(context.getImageData(0, 0, width, 1).data.buffer);
}

// The image holds its values as colours, which the colour bar turns back into numbers.
function imageReading(figure, image, event) {
  const box = image.getBoundingClientRect();
  const left = Math.floor(((event.clientX - box.left) / box.width) * image.naturalWidth);
  const top = Math.floor(((event.clientY - box.top) / box.height) * image.naturalHeight);
  const bar = figure.querySelector(".colour-bar");
  const ramp = pixelsOf(bar.querySelector("img"), 0, 0, bar.querySelector("img").naturalWidth);
  const level = ramp.indexOf(pixelsOf(image, left, top, 1)[0]);
  if (level < 0) return [];
  const [low, high] = [Number(bar.dataset.low), Number(bar.dataset.high)];
  const value = low + (level / (ramp.length - 1)) * (high - low);
  const bound = level === 0 ? "≤" : level === ramp.length - 1 ? "≥" : "≈";
  return [`${bar.querySelector(".name").textContent}: ${bound} ${value.toFixed(high - low > 100 ? 0 : high - low > 5 ? 1 : 2)}`];
}

function readChart(event) {
  const plot = event.currentTarget;
  const figure = plot.closest("figure");
  const box = plot.getBoundingClientRect();
  const image = plot.querySelector("img");
  const pointer = { across: (event.clientX - box.left) / box.width, down: (event.clientY - box.top) / box.height };
  const point = image ? null : nearestPoint(plot, box, pointer.across, pointer.down);
  const { across, down, label } = point ?? pointer;
  tip.textContent = [
    ...(label ? [label] : []),
    `${figure.querySelector(".name.x").textContent}: ${axisValue(plot.dataset.x, across)}`,
    `${figure.querySelector(".name.y").textContent}: ${axisValue(plot.dataset.y, 1 - down)}`,
    ...(image ? imageReading(figure, image, event) : []),
  ].join("\n");
  tip.hidden = false;
  tip.style.left = `${Math.max(4, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
  tip.style.top = `${event.clientY - tip.offsetHeight - 12}px`;
  cursor.hidden = !point;
  cursor.style.cssText = `left:${100 * across}%;top:${100 * down}%`;
  plot.append(cursor);
}

function hideReading() {
  tip.hidden = cursor.hidden = true;
}

for (const plot of document.querySelectorAll(".plot")) {
  plot.addEventListener("pointermove", readChart);
  plot.addEventListener("pointerdown", readChart);
  plot.addEventListener("mouseleave", hideReading);
}
addEventListener("scroll", hideReading, { passive: true });

// A plot's data, read back from what it draws: its curves from their paths, and its image from its colours.
// paths.py says how a path holds its values. `across` and `up` are fractions of the plot.
const DEGREE = Math.PI / 180;
const plotData = new WeakMap();

function axisOf(description, name, names = []) {
  const [low, high, isLog, exponent, origin] = description.split(" ").map(Number);
  const [step, decimals] = [10 ** exponent, Math.max(0, -exponent)];
  const rounded = (place) => Number(isLog ? (10 ** place).toPrecision(5) : place.toFixed(decimals));
  return {
    name,
    low,
    valueOfSteps: (steps) => (isLog && steps === -1 ? 0 : rounded((origin + steps) * step)),
    fractionOfSteps: (steps) => ((origin + steps) * step - low) / (high - low),
    valueAt: (fraction) => rounded(low + fraction * (high - low)),
    fractionOf: (value) => (value - low) / (high - low),
    stepsOf: (value) => Math.round(value / step) - origin,
    entry: (value) => names[value - 1] ?? value,
    text: (value) => names[value - 1] ?? (isLog ? String(value) : written(value, decimals).replace(/(\.\d\d+?)0+$/, "$1")),
  };
}

// Return the pieces of a path, each a list of points in steps.
function piecesOf(path) {
  return path.getAttribute("d").split("M").slice(1).map((piece) => {
    const numbers = piece.replace("h0", "").match(/-?\d+/g).map(Number);
    const points = [numbers.slice(0, 2)];
    for (let at = 2; at < numbers.length; at += 2) points.push([points.at(-1)[0] + numbers[at], points.at(-1)[1] + numbers[at + 1]]);
    return points;
  });
}

function curveOf(group, x, y) {
  const names = JSON.parse(group.dataset.names ?? "[]");
  const isMarks = group.firstChild.hasAttribute("class");
  const points = piecesOf(group.firstChild).flatMap((piece, index) => piece.map(([alongX, alongY]) => ({
    x: x.valueOfSteps(alongX),
    y: y.valueOfSteps(alongY),
    across: x.fractionOfSteps(alongX),
    up: y.fractionOfSteps(alongY),
    piece: isMarks ? 0 : index,
    name: isMarks ? names[index] : undefined,
  }))).filter(({ across, up }) => Math.max(Math.abs(across), Math.abs(up)) < FURTHEST - 0.01);
  const isArea = group.classList.contains("area");
  const isFunction = !isMarks && !isArea && points.every((point, index) => !index || point.across >= points[index - 1].across);
  const shown = points.filter(({ across }) => across > -0.001 && across < 1.001);
  return { label: group.dataset.label, isMarks, isFunction, points, shown: isMarks ? shown.sort((a, b) => a.across - b.across) : shown };
}

function pixelsOf(image, left, top, width, height = 1) {
  const context = element("canvas", { width, height }).getContext("2d");
  context.drawImage(image, -left, -top);
  return new Uint32Array(context.getImageData(0, 0, width, height).data.buffer);
}

// The image holds its values as colours, which the colour bar turns back into numbers. Rows count from the bottom.
function mapOf(image, bar) {
  const [width, height] = [image.naturalWidth, image.naturalHeight];
  const [left, right, bottom, top] = image.dataset.limits.split(" ").map(Number);
  const [low, high] = [Number(bar.dataset.low), Number(bar.dataset.high)];
  const ramp = pixelsOf(bar.querySelector("img"), 0, 0, bar.querySelector("img").naturalWidth);
  const levels = new Map([...ramp].map((colour, level) => [colour, level]));
  const pixels = pixelsOf(image, 0, 0, width, height);
  const step = (high - low) / (ramp.length - 1);
  return {
    name: bar.querySelector(".name").textContent,
    width,
    height,
    low,
    high,
    step,
    isCyclic: ramp[0] === ramp.at(-1),
    decimals: Math.max(0, -Math.floor(Math.log10(step * 1.5))),
    centre: (column, row) => [left + ((column + 0.5) / width) * (right - left), bottom + ((row + 0.5) / height) * (top - bottom)],
    pixelAt: (x, y) => [Math.floor(((x - left) / (right - left)) * width), Math.floor(((y - bottom) / (top - bottom)) * height)],
    // NaN where there is no value
    value: (column, row) => (column < 0 || column >= width ? NaN : low + step * levels.get(pixels[(height - 1 - row) * width + column])),
  };
}

function dataOf(plot) {
  const figure = plot.closest("figure");
  if (!plotData.has(plot)) {
    const x = axisOf(plot.dataset.x, figure.querySelector(".name.x").textContent, JSON.parse(plot.dataset.xNames ?? "[]"));
    const y = axisOf(plot.dataset.y, figure.querySelector(".name.y").textContent);
    plotData.set(plot, { x, y, curves: [...plot.querySelectorAll(".series > g")].map((group) => curveOf(group, x, y)) });
  }
  const [data, image] = [plotData.get(plot), plot.querySelector("img")];
  if (image?.naturalWidth && image.complete && data.source !== image.src) {
    Object.assign(data, { source: image.src, map: mapOf(image, figure.querySelector(".colour-bar")) });
  }
  return data;
}

function redrawCurve(plot, selector, points) {
  const { x, y } = dataOf(plot);
  const steps = points.map((point) => [x.stepsOf(point[0]), y.stepsOf(point[1])]);
  const moves = steps.slice(1).map((point, index) => `${point[0] - steps[index][0]} ${point[1] - steps[index][1]}`);
  plot.querySelector(selector).setAttribute("d", `M${steps[0].join(" ")}l${moves.join(" ")}`);
  plotData.delete(plot);
}

// `numbers` are a matrix by rows and the antenna's position, where the Earth is a unit sphere, and then the Earth's
// equatorial radius over its polar one. The matrix turns (tan east, tan north, 1) into a ray.
function latitudeAndLongitude(numbers, eastDeg, northDeg) {
  const dot = (one, other) => one.reduce((sum, value, index) => sum + value * other[index], 0);
  const toward = [Math.tan(eastDeg * DEGREE), Math.tan(northDeg * DEGREE), 1];
  const [ray, eye] = [[0, 3, 6].map((row) => dot(toward, numbers.slice(row, row + 3))), numbers.slice(9, 12)];
  const reach = (-dot(eye, ray) - Math.sqrt(dot(eye, ray) ** 2 - dot(ray, ray) * (dot(eye, eye) - 1))) / dot(ray, ray);
  const [x, y, z] = eye.map((start, axis) => start + reach * ray[axis]);
  return reach > 0 ? [Math.atan2(z * numbers[12], Math.hypot(x, y)) / DEGREE, Math.atan2(y, x) / DEGREE] : [NaN, NaN];
}

// What else a point of the plot stands for, as names and values.
function placesAt(plot, x, y) {
  const [kind, ...numbers] = (plot.dataset.places ?? "").split(" ");
  if (kind === "uv") return [["θ, °", Math.asin(Math.hypot(x, y)) / DEGREE], ["φ, °", Math.atan2(y, x) / DEGREE]];
  if (kind !== "earth") return [];
  const [latitude, longitude] = latitudeAndLongitude(numbers.map(Number), x, y);
  return [["Latitude, °N", latitude], ["Longitude, °E", longitude]];
}

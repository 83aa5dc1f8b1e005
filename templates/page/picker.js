// Redraws a codebook's three charts for the beam that is picked. Images take their colours from their colour bars.
(() => {
  "use strict";
  const picker = document.currentScript.parentNode;
  const data = JSON.parse(picker.querySelector("script[type='application/json']").textContent);
  const [statesChart, patternChart, cutChart] = picker.querySelectorAll("figure");
  const [select, slider] = [picker.querySelector("select"), picker.querySelector("input")];
  const decoded = (text, Type) => new Type(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
  const packed = decoded(data.states, Uint8Array);
  const mirrored = decoded(data.mirrored, Int16Array);
  const reflection = decoded(data.reflection, Int8Array);
  const cellPattern = decoded(data.cellPattern, Int16Array);
  const [columns, rows] = data.counts;
  const nodes = [...decoded(data.present, Int8Array).entries()].filter(([, present]) => present).map(([node]) => node);
  const RAD = Math.PI / 180;

  function statesOf(index) {
    const first = 8 * index * Math.ceil((nodes.length * data.bits) / 8);
    return nodes.map((_, cell) => {
      let state = 0;
      for (let at = first + cell * data.bits; at < first + (cell + 1) * data.bits; at++) {
        state = 2 * state + ((packed[at >> 3] >> (7 - (at & 7))) & 1);
      }
      return state;
    });
  }

  // Complex values are pairs of entries. These cover the grid, with y the faster.
  function sourcesOf(states) {
    const sources = new Float64Array(2 * columns * rows);
    const perState = reflection.length / 2 / data.stateCount;
    states.forEach((state, cell) => {
      const at = 2 * (state * perState + (cell % perState));
      sources[2 * nodes[cell]] = mirrored[2 * cell] * reflection[at] - mirrored[2 * cell + 1] * reflection[at + 1];
      sources[2 * nodes[cell] + 1] = mirrored[2 * cell] * reflection[at + 1] + mirrored[2 * cell + 1] * reflection[at];
    });
    return sources;
  }

  // Sums each run of `count` values, with a phase that grows by `step` from one to the next.
  function summed(values, count, step) {
    const sums = new Float64Array(values.length / count);
    const [cos, sin] = [Math.cos(step), Math.sin(step)];
    for (let run = 0; 2 * run < sums.length; run++) {
      let [re, im] = [0, 0];
      for (let at = 2 * ((run + 1) * count - 1); at >= 2 * run * count; at -= 2) {
        const turned = re * cos - im * sin + values[at];
        im = re * sin + im * cos + values[at + 1];
        re = turned;
      }
      sums.set([re, im], 2 * run);
    }
    return sums;
  }

  function ownPattern(u, v) {
    const side = Math.sqrt(cellPattern.length);
    const [x, y] = [u, v].map((value) => Math.min(((value + 1) / 2) * (side - 1), side - 1.001));
    const [at, right, up] = [Math.floor(x) * side + Math.floor(y), x % 1, y % 1];
    const along = (first) => cellPattern[first] * (1 - up) + cellPattern[first + 1] * up;
    return along(at) * (1 - right) + along(at + side) * right;
  }

  const byColumn = (sources, v) => summed(sources, rows, data.steps[1] * v);
  const levelDb = (sums, u, v) => 20 * Math.log10(Math.hypot(...summed(sums, columns, data.steps[0] * u)) * ownPattern(u, v) + 1e-9);

  function levelToward(sources, thetaDeg, phiDeg) {
    const [u, v] = [Math.cos(phiDeg * RAD), Math.sin(phiDeg * RAD)].map((value) => value * Math.sin(thetaDeg * RAD));
    return levelDb(byColumn(sources, v), u, v);
  }

  // `fill` is given a function that sets the value at a pixel, counted from the bottom left.
  function paint(chart, width, height, fill) {
    const bar = chart.querySelector(".colour-bar");
    const ramp = pixelsOf(bar.querySelector("img"), 0, 0, bar.querySelector("img").naturalWidth);
    const [low, high] = [Number(bar.dataset.low), Number(bar.dataset.high)];
    const image = new ImageData(width, height);
    const pixels = new Uint32Array(image.data.buffer);
    fill((x, y, value) => {
      const share = Math.min(Math.max((value - low) / (high - low), 0), 1);
      pixels[(height - 1 - y) * width + x] = ramp[Math.round(share * (ramp.length - 1))];
    });
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    canvas.getContext("2d").putImageData(image, 0, 0);
    chart.querySelector(".plot img").src = canvas.toDataURL();
  }

  function drawStates(states) {
    paint(statesChart, columns + data.cellWidth - 1, rows, (set) => {
      states.forEach((state, cell) => {
        for (let part = 0; part < data.cellWidth; part++) set(Math.floor(nodes[cell] / rows) + part, nodes[cell] % rows, state);
      });
    });
  }

  function drawPattern(sources, liftDb) {
    const cosines = Array.from({ length: data.side }, (_, index) => (2 * index) / (data.side - 1) - 1);
    paint(patternChart, data.side, data.side, (set) => {
      cosines.forEach((v, y) => {
        const sums = byColumn(sources, v);
        cosines.forEach((u, x) => u * u + v * v <= 1 && set(x, y, levelDb(sums, u, v) + liftDb));
      });
    });
  }

  function drawCut(sources, liftDb, phiDeg) {
    const thetasDeg = Array.from({ length: data.cutPoints }, (_, index) => (180 * index) / (data.cutPoints - 1) - 90);
    const points = thetasDeg.map((thetaDeg) => [thetaDeg, levelToward(sources, thetaDeg, phiDeg) + liftDb]);
    redrawCurve(cutChart.querySelector(".plot"), "g.line > path", points);
  }

  function show(wanted) {
    const index = Math.min(Math.max(wanted, 0), data.beams.length - 1);
    select.selectedIndex = slider.value = index;
    const [, thetaDeg, phiDeg, levelOfBeam] = data.beams[index];
    const states = statesOf(index);
    const sources = sourcesOf(states);
    const liftDb = levelOfBeam - levelToward(sources, thetaDeg, phiDeg);
    drawStates(states);
    drawPattern(sources, liftDb);
    drawCut(sources, liftDb, phiDeg);
    for (const chart of [statesChart, patternChart, cutChart]) chart.dataset.of = `beam ${data.beams[index][0]}`;
    remember("Beam", data.beams[index][0]);
  }

  for (const [beam, thetaDeg, phiDeg, level] of data.beams) {
    select.add(new Option(`${beam}: θ = ${thetaDeg}°, φ = ${phiDeg}°, ${level.toFixed(2)} ${data.unit}`.replaceAll("-", "−")));
  }
  select.addEventListener("change", () => show(select.selectedIndex));
  slider.addEventListener("input", () => show(Number(slider.value)));
  for (const button of picker.querySelectorAll("[data-step]")) {
    button.addEventListener("click", () => show(select.selectedIndex + Number(button.dataset.step)));
  }
  addEventListener("load", () => {
    const index = data.beams.findIndex(([beam]) => String(beam) === recalled("Beam"));
    if (index > 0) show(index);
  });
})();

// The layout: a picture of the whole board, redrawn as exact outlines once few enough cells are in view.
// The view is an SVG viewBox in mm, so its y runs down; a board's y runs up.
{
  const MOST_OUTLINES = 4000;
  const FEWEST_CELLS_ACROSS = 2;
  const figure = document.currentScript.closest(".layout");
  const data = JSON.parse(figure.querySelector("script[type='application/json']").textContent);
  const drawing = figure.querySelector(".drawing");
  const svg = drawing.querySelector("svg");
  const [nx, ny] = data.counts;
  const [periodX, periodY] = data.period;
  const [pitchX, pitchY] = data.pitch;
  const isTriangular = pitchX < periodX; // its cells are a checkerboard of the columns and rows
  const { x, y, width, height } = svg.viewBox.baseVal;
  const whole = { x, y, width, height };
  const pointers = new Map();
  let view = whole;
  let layer = 0;
  let pointed = [0, 0];
  let isHeld = false; // the cell was chosen, and no longer follows the pointer
  let pressedAt = null; // where a press began, until it turns into a drag

  const show = (element, shown) => element.toggleAttribute("hidden", !shown);
  const node = (ix, iy) => [(ix - (nx - 1) / 2) * pitchX, (iy - (ny - 1) / 2) * pitchY];
  const nodeAt = (x, y) => {
    const [column, iy] = [x / pitchX + nx / 2, Math.floor(-y / pitchY + ny / 2)];
    const ix = Math.floor(column);
    return [isTriangular && (ix + iy) % 2 ? ix + (column - ix < 0.5 ? -1 : 1) : ix, iy];
  };
  // On a triangular lattice, steps up or down go in a zigzag between two columns.
  const stepped = ([ix, iy], [across, up]) =>
    isTriangular ? [up ? ix ^ 1 : ix + 2 * across, iy + up] : [ix + across, iy + up];

  const unpack = ({ width, base64 }) => {
    const bytes = atob(base64);
    return (ix, iy) => {
      let value = 0;
      for (let place = width - 1; place >= 0; place--) value = value * 256 + bytes.charCodeAt((ix * ny + iy) * width + place);
      return value;
    };
  };
  const shapeAt = unpack(data.shape);
  const readings = data.readings.map((reading) => ({ ...reading, stepsAt: unpack(reading.steps) }));
  const isCell = (ix, iy) => ix >= 0 && ix < nx && iy >= 0 && iy < ny && shapeAt(ix, iy) > 0;

  // The first cell that way, beyond any hole.
  const nextCell = (step) => {
    let cell = stepped(pointed, step);
    for (let tries = nx + ny; tries > 0 && !isCell(...cell); tries--) cell = stepped(cell, step);
    return cell;
  };

  // The cells of a given board may lie off their nodes, as where panels have gaps between them.
  const offsets = (data.offsets ?? []).map(({ steps, first }) => ({ first, stepsAt: unpack(steps) }));
  const offset = (ix, iy, axis) => (offsets[axis] && isCell(ix, iy) ? (offsets[axis].first + offsets[axis].stepsAt(ix, iy)) / 1e6 : 0);
  const centre = (ix, iy) => node(ix, iy).map((along, axis) => along + offset(ix, iy, axis));
  const cellAt = (x, y) => {
    const [ix, iy] = nodeAt(x, y);
    if (offsets.length === 0) return [ix, iy];
    const near = [clamp(ix, 0, nx - 1), clamp(iy, 0, ny - 1)];
    return nodeAt(x - offset(...near, 0), y + offset(...near, 1));
  };

  const outline = (ix, iy) => {
    const [buried, top] = data.paths[shapeAt(ix, iy) - 1];
    return (buried && `<path class="buried" d="${buried}"/>`) + `<path class="top" d="${top}"/>`;
  };

  const drawOutlines = () => {
    const [left, top] = cellAt(view.x, view.y);
    const [right, bottom] = cellAt(view.x + view.width, view.y + view.height);
    const inView = (right - left + 1) * (top - bottom + 1) * (pitchX / periodX);
    const exact = data.paths.length > 0 && inView <= (layer ? MOST_OUTLINES / 10 : MOST_OUTLINES);
    const parts = [];
    const beyond = Number(isTriangular) + offsets.length; // copper may reach into view from the next row
    for (let ix = left - beyond; exact && ix <= right + beyond; ix++) {
      for (let iy = bottom - beyond; iy <= top + beyond; iy++) {
        if (isCell(ix, iy)) parts.push(`<g transform="translate(${centre(ix, iy)})">${outline(ix, iy)}</g>`);
      }
    }
    svg.querySelector(".cells").innerHTML = parts.join("");
    show(svg.querySelector(".picture"), layer === 0 && !exact);
  };

  const drawTicks = (side, low, span) => {
    const power = 10 ** Math.floor(Math.log10(span / 7));
    const step = power * [1, 2, 5, 10].find((factor) => span / (factor * power) <= 7);
    const labels = [];
    for (let multiple = Math.ceil(low / step); multiple * step <= low + span; multiple++) {
      const text = written(multiple * step, Math.max(0, -Math.floor(Math.log10(step))));
      labels.push(`<span style="${side}:${(100 * (multiple * step - low)) / span}%">${text}</span>`);
    }
    figure.querySelector(`.axes > .ticks.${side}`).innerHTML = labels.join("");
  };

  // Zoom by a factor, and bring the point `held` of the board to the fractions `across` and `down` of the frame.
  const moveView = (factor, held, across = 0.5, down = 0.5) => {
    const width = Math.min(Math.max(view.width / factor, FEWEST_CELLS_ACROSS * periodX), whole.width);
    const height = (width * whole.height) / whole.width;
    const x = clamp(held[0] - across * width, whole.x, whole.x + whole.width - width);
    const y = clamp(held[1] - down * height, whole.y, whole.y + whole.height - height);
    view = { x, y, width, height };
    svg.setAttribute("viewBox", `${x} ${y} ${width} ${height}`);
    drawing.classList.toggle("zoomed", width < whole.width);
    drawTicks("left", x, width);
    drawTicks("bottom", -y - height, height);
    drawOutlines();
  };

  const middle = () => [view.x + view.width / 2, view.y + view.height / 2];
  const boardPoint = ([across, down]) => [view.x + across * view.width, view.y + down * view.height];
  const framePoint = (event) => {
    const box = svg.getBoundingClientRect();
    return [(event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height];
  };
  const zoomAt = (event, factor) => moveView(factor, boardPoint(framePoint(event)), ...framePoint(event));

  const readingValue = ({ stepsAt, first, decimals }, ix, iy) => (first + stepsAt(ix, iy)) / 10 ** decimals;
  const readingText = (reading, ix, iy) => {
    const [value, { decimals, unit, words }] = [readingValue(reading, ix, iy), reading];
    return words.length ? words[value] : written(value, decimals) + (unit === "°" ? unit : ` ${unit}`.trimEnd());
  };

  const pointAt = (ix, iy) => {
    if (!isCell(ix, iy)) return;
    pointed = [ix, iy];
    const [x, y] = centre(ix, iy);
    const texts = [`${written(x, 2)}, ${written(y, 2)} mm`, ...readings.map((reading) => readingText(reading, ix, iy))];
    figure.querySelector("aside h3").textContent = `Cell ${ix}, ${iy}`;
    figure.querySelectorAll("aside dd").forEach((entry, index) => (entry.textContent = texts[index]));
    const frame = svg.querySelector(".pointed");
    frame.setAttribute("x", x - periodX / 2);
    frame.setAttribute("y", y - periodY / 2);
    show(frame, true);
    if (data.paths.length === 0) return;
    const portrait = figure.querySelector(".portrait");
    const [width, height] = data.portrait;
    const [left, bottom] = [-width / 2, -height / 2];
    portrait.setAttribute("viewBox", `${left} ${bottom} ${width} ${height}`);
    portrait.innerHTML = `<rect x="${left}" y="${bottom}" width="${width}" height="${height}"/><g class="y-up">${outline(ix, iy)}</g>`;
  };

  const hold = (held) => {
    isHeld = held;
    figure.classList.toggle("held", held);
    if (held) speak(figure.querySelector("aside").innerText.split("Point at a cell")[0]);
  };

  const pointedPlace = () => [centre(...pointed)[0], -centre(...pointed)[1]];

  // A click holds a cell. One on the cell that is held, or beside the cells, lets it go.
  const click = (event) => {
    const cell = cellAt(...boardPoint(framePoint(event)));
    const isNew = isCell(...cell) && !(isHeld && String(cell) === String(pointed));
    pointAt(...cell);
    hold(isNew);
  };

  const cellRows = () => {
    const names = [...figure.querySelectorAll("aside dt")].slice(1).map((term) => term.textContent);
    const rows = [["ix", "iy", "x, mm", "y, mm", ...names.map((name, index) => [name, readings[index].unit].filter(Boolean).join(", "))]];
    for (let ix = 0; ix < nx; ix++) {
      for (let iy = 0; iy < ny; iy++) {
        if (!isCell(ix, iy)) continue;
        const values = readings.map((reading) => reading.words[readingValue(reading, ix, iy)] ?? readingValue(reading, ix, iy));
        rows.push([ix, iy, ...centre(ix, iy).map((mm) => Number(mm.toFixed(6))), ...values]);
      }
    }
    return rows;
  };

  // One pointer drags the board; two pinch it.
  const drag = (event) => {
    const [before, now] = [pointers.get(event.pointerId), framePoint(event)];
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    const apart = (point) => Math.hypot((point[0] - other[0]) * view.width, (point[1] - other[1]) * view.height) || 1;
    if (other) moveView(apart(now) / apart(before), boardPoint(other), ...other);
    else if (view.width < whole.width) moveView(1, boardPoint(before), ...now);
    pointers.set(event.pointerId, now);
  };

  makeOperable(drawing, "The layout. Arrow keys step from cell to cell, and plus and minus zoom.");
  drawing.addEventListener("pointerdown", (event) => {
    pointers.set(event.pointerId, framePoint(event));
    drawing.setPointerCapture(event.pointerId);
    pressedAt = pointers.size === 1 ? [event.clientX, event.clientY] : null;
  });
  drawing.addEventListener("pointermove", (event) => {
    if (pressedAt && Math.hypot(event.clientX - pressedAt[0], event.clientY - pressedAt[1]) > DRAG_PX) pressedAt = null;
    if (pointers.has(event.pointerId)) drag(event);
    else if (!isHeld) pointAt(...cellAt(...boardPoint(framePoint(event))));
  });
  drawing.addEventListener("pointerup", (event) => pressedAt && click(event));
  drawing.addEventListener("lostpointercapture", (event) => pointers.delete(event.pointerId));
  drawing.addEventListener("dblclick", (event) => {
    hold(isCell(...cellAt(...boardPoint(framePoint(event)))));
    zoomAt(event, 2);
  });
  drawing.addEventListener("wheel", (event) => {
    if (document.activeElement !== drawing && !event.ctrlKey) return; // the reader is scrolling past
    event.preventDefault();
    zoomAt(event, 2 ** clamp(-event.deltaY / (event.deltaMode ? 10 : 200), -1, 1));
  }, { passive: false });
  drawing.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    const factor = { "+": 2, "=": 2, "-": 0.5 }[event.key];
    if (event.key === "Escape") hold(false);
    if (event.ctrlKey || event.metaKey || event.altKey || (!step && !factor)) return;
    event.preventDefault();
    if (step) pointAt(...nextCell(step));
    hold(true);
    moveView(factor ?? 1, pointedPlace());
  });

  for (const button of figure.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => moveView(Number(button.dataset.zoom), isHeld ? pointedPlace() : middle()));
  }

  const layerButtons = figure.querySelectorAll(".layers button");
  const showLayer = (chosen) => {
    layer = chosen;
    layerButtons.forEach((each, index) => each.setAttribute("aria-pressed", index === layer));
    svg.querySelectorAll(".layer").forEach((image, index) => show(image, index + 1 === layer));
    figure.querySelectorAll(".scale").forEach((scale, index) => show(scale, index === layer));
    svg.classList.toggle("coloured", layer > 0);
    drawOutlines();
  };
  layerButtons.forEach((button, chosen) => button.addEventListener("click", () => {
    showLayer(chosen);
    remember("Show", button.textContent);
  }));

  figure.querySelector(".toolbar > :last-child").append(downloadButton("The layout", cellRows));
  showLayer(Math.max(0, [...layerButtons].findIndex((button) => button.textContent === recalled("Show"))));
  pointed = cellAt(pitchX / 4, -pitchY / 4);
  if (!isCell(...pointed)) pointed = nextCell([1, 0]);
  pointAt(...pointed);
}

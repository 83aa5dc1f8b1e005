// Moves each note that names a point to the nearest place where it covers no other note or mark and is inside the plot.
const NOTE_GAPS_PX = [7, 18, 32, 48, 66, 86, 110];
const NOTE_WAYS = { right: [1, 0], left: [-1, 0], above: [0, -1], below: [0, 1] };
const DIAGONALS = [[1, 0.3], [1, 1]].flatMap(([across, down]) => [[across, -down], [-across, -down], [across, down], [-across, down]]);
const MOST_MARKS_AVOIDED = 400;

const overlap = (one, other) =>
  one.left < other.left + other.width && other.left < one.left + one.width && one.top < other.top + other.height && other.top < one.top + one.height;

function* placesFor(note, x, y) {
  const [width, height] = [note.offsetWidth, note.offsetHeight];
  for (const gap of NOTE_GAPS_PX) {
    for (const [across, down] of [NOTE_WAYS[note.classList[1]], ...Object.values(NOTE_WAYS), ...DIAGONALS]) {
      const reach = gap / Math.hypot(across, down);
      const [left, top] = [x + across * reach + ((across - 1) * width) / 2, y + down * reach + ((Math.trunc(down) - 1) * height) / 2];
      const along = Array.from({ length: Math.floor((gap - NOTE_GAPS_PX[0]) / 4) }, (_, step) => (reach * (8 + 4 * step)) / gap);
      const leader = along.map((length) => ({ left: x + across * length, top: y + down * length, width: 1, height: 1 }));
      yield { left, top, width, height, gap, leader, angle: Math.atan2(down, across) };
    }
  }
}

function placeNotes(plot) {
  const [width, height] = [plot.clientWidth, plot.clientHeight];
  if (!width) return;
  const anchor = (note) => [(width * parseFloat(note.style.left)) / 100, height * (1 - parseFloat(note.style.bottom) / 100)];
  const around = ([x, y], width, height) => ({ left: x - width / 2, top: y - height / 2, width, height });
  const marks = [...plot.querySelectorAll(".series > .points")].flatMap((group) => curveOf(group, axisOf(plot.dataset.x), axisOf(plot.dataset.y)).shown);
  const taken = [
    ...(marks.length > MOST_MARKS_AVOIDED ? [] : marks).map(({ across, up }) => around([across * width, (1 - up) * height], 7, 7)),
    ...[...plot.querySelectorAll(".note.centre")].map((note) => around(anchor(note), note.offsetWidth, note.offsetHeight)),
  ];
  const isInside = (place) => place.left >= 0 && place.top >= 0 && place.left + place.width <= width && place.top + place.height <= height;
  plot.querySelectorAll(".leader").forEach((leader) => leader.remove());
  for (const note of plot.querySelectorAll(".note:not(.centre)")) {
    note.hidden = false;
    const [x, y] = anchor(note);
    const isFree = (box) => !taken.some((other) => overlap(box, other));
    const free = [...placesFor(note, x, y)].filter((each) => isInside(each) && isFree(each));
    const place = free.find((each) => each.leader.every(isFree)) ?? free[0];
    note.hidden = !place; // the readout still names its point
    if (!place) continue;
    taken.push(place, ...place.leader);
    note.style.translate = `${place.left - x}px ${place.top + place.height - y}px`;
    if (place.gap === NOTE_GAPS_PX[0]) continue;
    const leader = element("span", { className: "leader" });
    leader.style.cssText = `left:${note.style.left};bottom:${note.style.bottom};width:${place.gap}px;rotate:${place.angle}rad`;
    plot.querySelector("svg").after(leader);
  }
}

const plotSizes = new ResizeObserver((entries) => entries.forEach(({ target }) => placeNotes(target)));
for (const plot of document.querySelectorAll(".plot")) {
  if (plot.querySelector(".note:not(.centre)")) plotSizes.observe(plot);
}

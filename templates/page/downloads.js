// A button on each plot and table that saves its data as CSV. The file is made here, from the page alone.
function curveRows({ x, y }, curves) {
  return curves.flatMap((curve, index) => {
    const label = curve.label || (curves.length > 1 ? `curve ${index + 1}` : y.name);
    const isBroken = curve.points.at(-1)?.piece > 0;
    const series = (point) => [label, point.name, isBroken && `part ${point.piece + 1}`].filter(Boolean).join("; ");
    return curve.points.map((point) => [series(point), x.entry(point.x), point.y]);
  });
}

function mapRows(plot, { map }) {
  const rounded = (value, decimals) => (Number.isNaN(value) ? null : Number(value.toFixed(decimals)));
  const rows = [];
  for (let column = 0; column < map.width; column++) {
    for (let row = 0; row < map.height; row++) {
      const [[x, y], value] = [map.centre(column, row), map.value(column, row)];
      if (Number.isNaN(value)) continue;
      const places = placesAt(plot, x, y).map(([, place]) => rounded(place, 3));
      rows.push(["map", rounded(x, 6), rounded(y, 6), rounded(value, map.decimals + 1), ...places]);
    }
  }
  return rows;
}

function plotRows(plot) {
  const data = dataOf(plot);
  const [headings, { map }] = [["Series", data.x.name, data.y.name], data];
  if (!map) return [headings, ...curveRows(data, data.curves)];
  headings.push(`${map.name} (from ${map.low} to ${map.high} in steps of ${map.step.toPrecision(2)})`, ...placesAt(plot, 0, 0).map(([name]) => name));
  const lines = curveRows(data, data.curves.filter((curve) => curve.label));
  return [headings, ...mapRows(plot, data), ...lines.map((row) => headings.map((_, index) => row[index]))];
}

// A number as the page writes it becomes a plain one.
function tableEntry(cell) {
  const text = cell.textContent.trim();
  const plain = text.replace("−", "-").replace(/,(?=\d{3})|†$/g, "");
  return text === "–" ? null : /^[-+]?\d+(\.\d+)?$/.test(plain) ? Number(plain) : text;
}

const tableRows = (table) => [...table.rows].map((row) => [...row.cells].map(tableEntry));

function barRows(bars) {
  const rows = [...bars.children].map((bar) => {
    const [number, ...unit] = bar.lastElementChild.textContent.split(/\s|(?=°)/);
    return [bar.firstElementChild.textContent, tableEntry({ textContent: number }), unit.join(" ")];
  });
  return [["Term", "Value", "Unit"], ...rows];
}

for (const [selector, rows] of [[".plot", plotRows], ["table", tableRows], [".bars", barRows]]) {
  for (const part of document.querySelectorAll(`.card ${selector}`)) {
    const card = part.closest(".card");
    const headings = [card.querySelector("h3") ?? card.closest("section").querySelector("h2"), card.querySelector(".scope")];
    const title = () => [...headings.map((heading) => heading?.textContent), card.dataset.of].filter(Boolean).join(", ");
    card.prepend(downloadButton(title, () => rows(part)));
  }
}

"use strict";
// What every script of a page may use.
const DRAG_PX = 5; // a press that moves further is a drag
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const written = (value, decimals) => value.toFixed(decimals).replace(/^-(?=[0.]*$)/, "").replace("-", "−");
const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
const speak = (text) => (document.getElementById("spoken").textContent = text);

// The reader's choices are kept in the address, so they outlast a reload and go with a link.
const recalled = (name) => new URLSearchParams(location.search).get(name);

function remember(name, value) {
  const address = new URL(location.href);
  address.searchParams.set(name, value);
  try {
    history.replaceState(null, "", address);
  } catch {
    // a notebook's frame has no address of its own
  }
}

// Let a plot or a drawing take the focus, and the arrow keys from a screen reader.
function makeOperable(part, label) {
  part.tabIndex = 0;
  part.setAttribute("role", "application");
  part.setAttribute("aria-label", label);
}

// No text may act as a spreadsheet's formula.
function csvEntry(value) {
  if (typeof value !== "string") return String(value ?? "");
  const text = value.replaceAll("\u00a0", " ").replace(/(^|;)(?=[ "]*[=+\-@])/g, "$1'");
  return /[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

// `rows` is called at the click, and so is `title` if it is a function.
function downloadButton(title, rows) {
  const named = typeof title === "function" ? title : () => title;
  const button = element("button", { type: "button", className: "download", textContent: "↓ CSV", title: `The data of: ${named()}` });
  button.setAttribute("aria-label", "Download CSV");
  button.addEventListener("click", () => {
    const lines = rows().map((row) => row.map(csvEntry).join(",") + "\n");
    const href = URL.createObjectURL(new Blob(["\ufeff", lines.join("")], { type: "text/csv" }));
    const words = `${document.querySelector("h1").textContent.slice(0, 48)} ${named().slice(0, 96)}`;
    const name = words.replaceAll("φ", "phi").replaceAll("θ", "theta").replaceAll("−", "minus ").match(/[\p{L}\d]+(\.\d+)?/gu);
    element("a", { href, download: `${name?.join("-") ?? "data"}.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
  return button;
}

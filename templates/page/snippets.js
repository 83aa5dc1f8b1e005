// Text to copy, and the picking of one text among several.
async function copy(code) {
  getSelection().selectAllChildren(code);
  try {
    await navigator.clipboard.writeText(code.textContent);
    return true;
  } catch {
    return document.execCommand("copy"); // a frame may be refused the clipboard
  }
}

for (const code of document.querySelectorAll(".copyable code")) {
  const button = element("button", { type: "button", className: "copy", textContent: "Copy" });
  button.addEventListener("click", async () => {
    speak((button.textContent = (await copy(code)) ? "Copied" : "Selected"));
    setTimeout(() => (button.textContent = "Copy"), 1500);
  });
  code.after(button);
  if (code.closest(".dock")) code.tabIndex = 0; // it may scroll
}

const labelled = (selector, key, label) => [...document.querySelectorAll(selector)].filter((each) => each.dataset[key] === label);

// `wanted` is an option's name or its index.
function pick(label, wanted) {
  for (const snippets of labelled(".snippets", "label", label)) {
    const select = snippets.querySelector("select");
    const option = [...select.options].find((each) => each.index === wanted || each.textContent === wanted);
    if (!option) continue;
    option.selected = true;
    snippets.querySelector("code").textContent = option.value;
    for (const table of labelled("table", "picks", label)) {
      [...table.tBodies[0].rows].forEach((row, index) => row.classList.toggle("picked", index === option.index));
    }
    speak(`${label} ${option.textContent}`);
    remember(label, option.textContent);
  }
}

for (const snippets of document.querySelectorAll(".snippets")) {
  const [label, select] = [snippets.dataset.label, snippets.querySelector("select")];
  select.autocomplete = "off";
  select.addEventListener("change", () => pick(label, select.selectedIndex));
  pick(label, recalled(label));
}

for (const table of document.querySelectorAll("table[data-picks]")) {
  [...table.tBodies[0].rows].forEach((row, index) => {
    const button = element("button", { type: "button", textContent: row.cells[0].textContent });
    button.setAttribute("aria-label", `Pick ${button.textContent}`);
    row.cells[0].replaceChildren(button);
    row.addEventListener("click", () => pick(table.dataset.picks, index));
  });
}

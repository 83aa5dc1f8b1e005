// Choices, the bar of sections, and tables that are wider than the screen.
const choiceButtons = (choice) => [...choice.querySelectorAll(":scope > .buttons > button")];

function choose(choice, label) {
  const buttons = choiceButtons(choice);
  const chosen = buttons.findIndex((button) => button.textContent === label);
  if (chosen < 0) return;
  buttons.forEach((button, index) => button.setAttribute("aria-pressed", index === chosen));
  choice.querySelectorAll(":scope > .option").forEach((option, index) => (option.hidden = index !== chosen));
}

// Choices with one label move together, and the button pressed stays where it is on the screen.
const choices = [...document.querySelectorAll(".choice")];
for (const choice of choices) {
  const label = choice.dataset.choice;
  choose(choice, recalled(label));
  for (const button of choiceButtons(choice)) {
    button.addEventListener("click", () => {
      const top = button.getBoundingClientRect().top;
      for (const alike of choices.filter((each) => each.dataset.choice === label)) choose(alike, button.textContent);
      scrollBy(0, button.getBoundingClientRect().top - top);
      remember(label, button.textContent);
    });
  }
}

function markCurrentSection() {
  const sections = [...document.querySelectorAll("section")];
  const current = Math.max(0, sections.findLastIndex((section) => section.getBoundingClientRect().top < innerHeight / 3));
  document.querySelectorAll("nav a").forEach((link, index) => {
    if (index === current) link.setAttribute("aria-current", "true");
    else link.removeAttribute("aria-current");
  });
  document.querySelector(".to-sections").hidden = scrollY < innerHeight;
}

addEventListener("scroll", markCurrentSection, { passive: true });
markCurrentSection();

// The bar and the dock cover the page, by a height that depends on how their text wraps.
for (const [name, part] of [["--nav", document.querySelector("nav")], ["--dock", document.querySelector(".dock")]]) {
  if (part) new ResizeObserver(() => document.documentElement.style.setProperty(name, `${part.offsetHeight}px`)).observe(part);
}

const tableWidths = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    const overflows = target.scrollWidth > target.clientWidth + 1;
    target.classList.toggle("overflows", overflows);
    if (overflows) target.tabIndex = 0;
    else target.removeAttribute("tabindex");
  }
});
for (const frame of document.querySelectorAll(".scroll")) {
  frame.after(element("p", { className: "caption sideways", textContent: "Scroll sideways for the other columns." }));
  tableWidths.observe(frame);
}

"use strict";

function choose(choice, label) {
  const buttons = [...choice.querySelectorAll(":scope > .buttons > button")];
  const chosen = buttons.findIndex((button) => button.textContent === label);
  if (chosen < 0) return;
  buttons.forEach((button, index) => button.setAttribute("aria-pressed", index === chosen));
  choice.querySelectorAll(":scope > .option").forEach((option, index) => (option.hidden = index !== chosen));
}

// Choices with one label move together, and the button pressed stays where it is on the screen.
for (const button of document.querySelectorAll(".choice > .buttons > button")) {
  button.addEventListener("click", () => {
    const top = button.getBoundingClientRect().top;
    const label = button.closest(".choice").dataset.choice;
    for (const choice of document.querySelectorAll(".choice")) {
      if (choice.dataset.choice === label) choose(choice, button.textContent);
    }
    scrollBy(0, button.getBoundingClientRect().top - top);
  });
}

function markCurrentSection() {
  const sections = [...document.querySelectorAll("section")];
  const current = Math.max(0, sections.findLastIndex((section) => section.getBoundingClientRect().top < innerHeight / 3));
  document.querySelectorAll("nav a").forEach((link, index) => {
    if (index === current) link.setAttribute("aria-current", "true");
    else link.removeAttribute("aria-current");
  });
}

addEventListener("scroll", markCurrentSection, { passive: true });
markCurrentSection();

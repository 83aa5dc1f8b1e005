// Picks a range of sizes on a design curve, and writes the lines that take it.
{
  const range = document.currentScript.parentNode;
  addEventListener("DOMContentLoaded", () => {
    const plot = range.querySelector(".plot");
    const inputs = [...range.querySelectorAll("input")];
    const codes = range.querySelectorAll("code");
    const etchable = JSON.parse(range.dataset.etchable);
    const band = plot.appendChild(element("span", { className: "selection" }));
    const { x, curves } = dataOf(plot);
    const curve = curves[[...plot.querySelectorAll(".series > g")].findIndex((group) => group.classList.contains("bold"))];
    const name = `Sizes ${[...document.querySelectorAll(".range")].indexOf(range) + 1}`;
    const allowed = (size) => clamp(size, Number(inputs[0].min), Number(inputs[0].max));
    let pressed = null;

    const phaseAt = (size) => {
      const index = clamp(curve.points.findLastIndex((point) => point.x <= size), 0, curve.points.length - 2);
      const [left, right] = curve.points.slice(index, index + 2);
      return left.y + ((right.y - left.y) * (size - left.x)) / (right.x - left.x);
    };

    const remark = (low, high) => {
      const phases = [phaseAt(low), phaseAt(high), ...curve.points.filter((point) => low < point.x && point.x < high).map((point) => point.y)];
      const span = Math.max(...phases) - Math.min(...phases);
      const isEtchable = etchable.some(([first, last]) => first <= low + 1e-6 && high - 1e-6 <= last);
      const short = span < 359.5 ? `, ${written(360 - span, 0)}° short of a full turn` : "";
      return `They span ${written(span, 0)}° of phase at ${curve.label}${short}.${isEtchable ? "" : " Some of them cannot be etched."}`;
    };

    const show = () => {
      const [low, high] = inputs.map((input) => allowed(input.valueAsNumber)).sort((a, b) => a - b);
      if (!(low < high)) return void (range.querySelector("output").textContent = "Give two different sizes.");
      band.style.cssText = `left:${100 * x.fractionOf(low)}%;right:${100 - 100 * x.fractionOf(high)}%`;
      range.querySelector("output").textContent = remark(low, high);
      for (const code of codes) code.textContent = code.textContent.replace(/\[[^[\]]*,[^[\]]*\]/, `[${low}, ${high}]`);
    };

    const keep = () => remember(name, inputs.map((input) => input.value).join(" "));
    const sizeAt = (event) => {
      const box = plot.getBoundingClientRect();
      const decimals = Math.max(2, 2 - Math.floor(Math.log10(inputs[0].max - inputs[0].min)));
      return allowed(Number(x.valueAt((event.clientX - box.left) / box.width).toFixed(decimals)));
    };

    plot.addEventListener("pointerdown", (event) => {
      pressed = { size: sizeAt(event), clientX: event.clientX };
      plot.setPointerCapture(event.pointerId);
    });
    plot.addEventListener("pointermove", (event) => {
      if (!pressed || Math.abs(event.clientX - pressed.clientX) <= DRAG_PX) return;
      [inputs[0].value, inputs[1].value] = [pressed.size, sizeAt(event)].sort((a, b) => a - b);
      show();
    });
    plot.addEventListener("lostpointercapture", () => {
      pressed = null;
      keep();
    });
    for (const input of inputs) {
      input.addEventListener("input", show);
      input.addEventListener("change", keep);
    }
    recalled(name)?.split(" ").slice(0, 2).forEach((size, index) => (inputs[index].value = size));
    show();
  });
}

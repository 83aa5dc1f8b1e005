"""The stages of a build, under the steps that `--until` takes."""

import matplotlib.pyplot as plt

from docs.draw.canvas import BLUE, GREY, LAMINATE, arrow, key, save_svg
from rfa.stages.order import STAGES, STEPS


def stages():
    ends = [STAGES.index(last) + 1 for last in STEPS.values()]
    steps = {step: STAGES[start:end] for step, start, end in zip(STEPS, [0, *ends], ends, strict=False)}
    rows = max(map(len, steps.values()))
    figure, axes = plt.subplots(figsize=(9.4, 0.34 * rows + 0.7))
    axes.axis("off")
    for column, (step, names) in enumerate(steps.items()):
        key(axes, (column, 0), step, color=BLUE, weight="bold", size=8)
        for row, name in enumerate(names, start=1):
            key(axes, (column, -row), name, size=8, bbox={"facecolor": LAMINATE, "edgecolor": GREY, "pad": 3})
    arrow(axes, (-0.45, 0.6), (len(steps) - 0.55, 0.6), BLUE)
    axes.set(xlim=(-0.55, len(steps) - 0.45), ylim=(-rows - 0.6, 0.9))
    save_svg(figure, "stages")

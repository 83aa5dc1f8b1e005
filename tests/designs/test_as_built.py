"""The as-built specs beside the benchmark of the thesis' measurements keep to what the thesis states."""

from pathlib import Path

import numpy as np
import pytest

import rfa
from rfa.jobs.loading import load
from rfa.stages.cache.store import MemoryStore
from rfa.stages.runner import Run

FOLDER = Path(__file__).parents[2] / "benchmarks" / "as-built"


def test_all_four_have_one_feed_whose_phase_centre_is_the_thesis():
    feeds = [rfa.load_spec(FOLDER / f"p{number}.toml").feed for number in range(1, 5)]
    assert all(feed == feeds[0] for feed in feeds)
    loaded = load(FOLDER / "p1.toml", {"frequency": {"design_ghz": 10.0}})
    (channel,) = Run(loaded.spec, loaded.files, MemoryStore()).artifact("requirement").channels
    assert channel.source.phase_centre_mm(10.0) == pytest.approx([-210, 0, 360], abs=0.1)


@pytest.mark.parametrize(("name", "largest_mm"), [("p1", 11.0), ("p2", 10.0), ("p3", 10.0), ("p4", 10.0)])
def test_each_layout_fills_its_board_up_to_the_size_that_the_thesis_gives(name, largest_mm):
    loaded = load(FOLDER / f"{name}.toml", None)
    size_mm = Run(loaded.spec, loaded.files, MemoryStore()).artifact("given").layout.size_mm
    assert len(size_mm) == 805
    assert np.max(size_mm) == pytest.approx(largest_mm, abs=0.1)

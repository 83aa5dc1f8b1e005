import numpy as np
import pytest


@pytest.fixture
def mask_spec(tiny_spec):
    """The tiny design against a flat-topped mask that it cannot quite meet."""
    path = tiny_spec()
    axis = np.linspace(-0.6, 0.6, 9)
    rows = [
        f"{u:.2f},{v:.2f},{-1 if np.hypot(u - 0.15, v) < 0.25 else ''},{-25 if np.hypot(u - 0.15, v) > 0.45 else 0}"
        for u in axis
        for v in axis
    ]
    path.with_name("mask.csv").write_text("\n".join(["u,v,lower_db,upper_db", *rows]))
    path.write_text(path.read_text().partition("[beam]")[0] + '[beam]\nkind = "mask"\nfile = "mask.csv"\n')
    return path

"""The codebook's picker in a real Chromium."""

import numpy as np
from report.conftest import downloaded
from switched_specs import FEED, board

import rfa

STATE_PIXELS = """(image) => {
  const [width, height] = [image.naturalWidth, image.naturalHeight];
  const context = Object.assign(document.createElement("canvas"), { width, height }).getContext("2d");
  context.drawImage(image, 0, 0);
  return [...context.getImageData(0, 0, width, height).data].filter((_, index) => index % 4 == 1);
}"""


def test_a_picked_beam_shows_its_own_states_and_pattern(open_page, tmp_path):
    tables = {"codebook": {"theta_deg": [0.0, 35.0], "phi_deg": [0.0, 120.0]}, "feed": FEED}
    spec = board({"bits": 3, "fixed_offsets": True}, (13, 9), **tables)
    result = rfa.design(spec, jobs=1)
    result.write(tmp_path)
    page = open_page(tmp_path / "report.html")
    page.locator(".picker select").select_option(index=2)
    page.get_by_label("The next beam").click()

    image = page.locator(".picker .plot img").first
    image.evaluate("(image) => image.decode()")
    green = np.reshape(image.evaluate(STATE_PIXELS), (9, 13))[::-1].T.ravel()  # it rises along the colour bar
    np.testing.assert_array_equal(np.unique(green, return_inverse=True)[1], result.codebook.states[3])

    _, *rows = downloaded(page, page.locator(".picker figure").last)
    theta_deg, drawn_dbi = np.array([row[1:] for row in rows], dtype=float).T
    given = rfa.analyse(spec, dict(result.layout, state=result.codebook.states[3]), jobs=1)
    true_dbi = 20 * np.log10(np.abs(given.pattern(theta_deg, 120.0).co) + 1e-9)
    shown = (true_dbi > true_dbi.max() - 15) & (np.abs(theta_deg) < 70)
    np.testing.assert_allclose(drawn_dbi[shown], true_dbi[shown], atol=0.5)

import numpy as np
import pytest


@pytest.fixture
def assert_exact_gradient():
    """Compare a descent's gradient with central differences, once it has multipliers to include."""

    def check(descent, emphasis):
        descent.descend(emphasis, 3)
        point, step = descent.point, 1e-6
        gradient = descent.cost_and_gradient(point, emphasis.reward)[1]

        def cost(moved):
            return descent.cost_and_gradient(moved, emphasis.reward)[0]

        differences = [(cost(point + nudge) - cost(point - nudge)) / (2 * step) for nudge in step * np.eye(len(point))]
        # Rounding in the differences is about 1e-10 of the cost; a wrong term would be of the gradient's own size.
        np.testing.assert_allclose(gradient, differences, rtol=0, atol=1e-5 * np.abs(gradient).max())

    return check

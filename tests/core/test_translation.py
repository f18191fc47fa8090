import numpy as np
import pytest
from scipy.special import hankel1, jv

from independent import waves
from meanwave import _core


@pytest.mark.parametrize("k", [0.9, 0.9 + 0.2j])
@pytest.mark.parametrize(
    ("form", "old", "new", "x"),
    [
        ("regular_to_regular", jv, jv, (1.3, -2.0)),
        ("outgoing_to_outgoing", hankel1, hankel1, (-5.0, 6.0)),
        ("outgoing_to_regular", hankel1, jv, (0.3, -0.4)),
    ],
)
def test_translated_waves_sum_to_the_original(form, old, new, x, k):
    shift, x = np.array([1.5, 0.8]), np.array(x)
    matrix = _core.translation_matrix(getattr(_core.Translation, form), k, *shift, 45, 3)
    summed = waves(new, np.arange(-45, 46), k, x) @ matrix
    np.testing.assert_allclose(summed, waves(old, np.arange(-3, 4), k, x + shift), rtol=1e-11)

import pytest

import dioph


@pytest.fixture
def model():
    return dioph.Model()


@pytest.fixture
def endless():
    """No search ends on it: it asks for a cube that is the sum of two positive ones."""
    return dioph.Model.parse("var x, y, z in 1..; x^3 + y^3 = z^3")


@pytest.fixture
def scattered():
    """Its solutions follow no pattern, so finding them all takes a search."""
    return dioph.Model.parse("var x, y, z in 1..90; (x^2*y + y^2*z + z^2*x) mod 101 = 7")

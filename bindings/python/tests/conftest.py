from pathlib import Path

import pytest

from elkweri import Elkweri


@pytest.fixture
def fixtures():
    return Path(__file__).parents[3] / "fixtures"


@pytest.fixture
def shop(fixtures):
    return Elkweri.open(fixtures / "shop.html")

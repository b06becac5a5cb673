import os

import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

from problems import PLANTS, load_plants
from seeds import SEED

os.environ["MPLBACKEND"] = "Agg"  # no windows
settings.register_profile("seeded", derandomize=not SEED, database=None, deadline=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def one_blas_thread():
    """On these small matrices more threads only wait for each other."""
    with threadpool_limits(1):
        yield


@pytest.hookimpl(tryfirst=True)
def pytest_configure(config):
    if SEED:
        config.option.hypothesis_seed = str(SEED)
    config.addinivalue_line("markers", "plants(*fields): run on each plant that has these fields")


def pytest_generate_tests(metafunc):
    if marker := metafunc.definition.get_closest_marker("plants"):
        absent = pytest.mark.skip(reason=f"no plants in {PLANTS}; set POLEWRIGHT_PLANTS")
        cases = [pytest.param(plant, id=plant["name"]) for plant in load_plants(*marker.args)]
        metafunc.parametrize("plant", cases or [pytest.param(None, marks=absent)])

from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

TESTS = Path(__file__).parent
LONGEST = {"browser", "system", "examples", "test_stored"}


@pytest.fixture(scope="session")
def data():
    return TESTS / "data"


@pytest.fixture(scope="session")
def public_data():
    """Third-party data that the project may not hold."""
    folder = TESTS.parents[1] / "shared" / "data" / "public"
    if not folder.is_dir():
        pytest.skip("the third-party data sets are not beside the checkout")
    return folder


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    """Under xdist, what shares a costly fixture stays in one process, and the longest go first."""
    for item in items:
        is_browser = item.path.parent.name == "browser"
        item.add_marker(pytest.mark.xdist_group("browser" if is_browser else item.path.stem))
    yield
    items.sort(key=lambda item: LONGEST.isdisjoint((item.path.parent.name, item.path.stem)))

import pytest
from hypothesis import settings

from tests import backwards

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)  # before -k chooses
def pytest_collection_modifyitems(items):
    backwards.add_to(items)

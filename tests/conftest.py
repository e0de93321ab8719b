import gc

import sage.all  # noqa: F401  (older Sages can only be imported whole)
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=25, suppress_health_check=list(HealthCheck)
)
# A longer, unseeded search: pytest --hypothesis-profile=search
settings.register_profile("search", settings.get_profile("seeded"), derandomize=False, max_examples=250)
settings.load_profile("seeded")


def pytest_collection_finish():
    # Each full collection would walk through all of Sage's modules.
    gc.freeze()

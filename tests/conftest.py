import gc
import os
import signal
import sys
from contextlib import suppress

import psutil
import pytest
from hypothesis import HealthCheck, settings

from tests.support import Family
from vuza.jit import always_compile

collect_ignore = ["harness/faulty_methods.py"]  # importing it registers its method

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # its idle threads spin in each of the many commands that the tests start
always_compile()  # tests/vuza/jit/test_jit.py and the commands cover the interpreted kernels
sys.set_int_max_str_digits(0)
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores Ctrl-C, and so would its children
settings.register_profile("seeded", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """The libraries that the tests import stay for good, and each sweep through them would take a quarter second."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


@pytest.fixture(autouse=True, scope="session")
def _builds_are_not_kept_in_the_users_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("builds")))
        yield


@pytest.fixture
def family():
    started = Family()
    yield started
    for process in started.alive():
        with suppress(psutil.Error):
            process.kill()

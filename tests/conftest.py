import sys

from hypothesis import HealthCheck, settings

sys.set_int_max_str_digits(0)
settings.register_profile("seeded", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")

import os

from hypothesis import HealthCheck, settings

os.environ["IPPS_PRECOMPILE"] = "0"  # Tests compile what they need, and no more.
collect_ignore = ["tour"]  # It needs Firefox and WebKit, and runs only when it is named.

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

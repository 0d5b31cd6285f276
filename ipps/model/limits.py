"""The largest input that ipps accepts."""

MAX_FILE_BYTES = 10_000_000
MAX_OPERATIONS = 10_000
MAX_MACHINES = 500
MAX_WAYS = 500  # of one choice
MAX_NESTING = 100  # choices inside one another
MAX_TIME = 10**9
MAX_DECIMALS = 3
MAX_NAME_LENGTH = 200
MAX_STEPPER_OPERATIONS = 500
MAX_SEED = 2**63 - 1
# A float holds 15 digits exactly, and three of them may be decimals.
MAX_FRACTIONAL_HORIZON = 10**12

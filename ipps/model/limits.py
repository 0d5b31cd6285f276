"""The largest input that ipps accepts."""

MAX_FILE_BYTES = 10_000_000
MAX_OPERATIONS = 10_000
MAX_MACHINES = 500
MAX_WAYS = 500  # of one choice
MAX_NESTING = 100  # choices inside one another
MAX_WINDOWS = 50_000  # of down time, on all machines together; a cycle's count once
MAX_RESOURCES = 500
MAX_CAPACITY = 1_000  # of one resource
MAX_TIME = 10**9
MAX_DECIMALS = 3
MAX_NAME_LENGTH = 200
MAX_STEPPER_OPERATIONS = 500
MAX_SEED = 2**63 - 1
# A float holds 15 digits exactly, and three of them may be decimals.
MAX_FRACTIONAL_HORIZON = 10**12
MAX_HORIZON = 10**15  # Only a cycle that is nearly all down time can stretch work so far.

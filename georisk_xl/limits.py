"""Limits, well above real use. Past them the answer is a quick refusal."""

UNPACKED_BYTES = 1_000_000_000
FILLED_CELLS = 2_000_000
RANGE_CELLS = 2_000_000  # in one argument or result
CHAIN_CELLS = 100_000  # formulas that one model reads
OPERATIONS = 500_000  # in one compiled model
NAME_DEPTH = 32  # defined names within defined names
VARIABLES = 500
SAMPLES = 2_000_000_000
STORED_NUMBERS = 50_000_000  # samples × dimensions, for methods that keep their samples
FIELD_TERMS = 1_000
LEVELS = 1_000  # of a fragility curve or a sweep
CASES = 10_000
COMBINATIONS = 20_000  # of one design case
TESTS = 100_000
SITE_BYTES = 100_000_000

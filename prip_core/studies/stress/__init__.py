"""The stress test: a plan lived through fresh draws of demand, beside the top-up rule that centers use today."""

DRAWS = 500
MOST_DRAWS = 100_000

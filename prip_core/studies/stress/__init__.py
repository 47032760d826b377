"""The stress test: a plan lived through fresh draws of demand, beside the top-up rule that centers use today."""

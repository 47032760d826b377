"""Case, Plan and replay: the rules, and the price of a plan."""

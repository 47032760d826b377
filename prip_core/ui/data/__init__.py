"""The Data page, and the editors that the Plan page borrows from it."""

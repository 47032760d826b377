"""People's files to a Case."""

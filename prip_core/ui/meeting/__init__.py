"""The what-if meeting: the trade-off, the transfer comparison and what-ifs."""

"""Questions that take several plans, or many draws of demand, to answer."""

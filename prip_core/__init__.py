"""PRIP plans a blood center's production, van routes and transfers."""

"""Saved runs, their queue and the worker process."""

"""The stress test and Today pages."""

"""Fetching and checking rows, from arrays in memory or in chunks, on one thread or several."""

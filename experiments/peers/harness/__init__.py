"""Measures cantle and its peers, and writes the performance page."""

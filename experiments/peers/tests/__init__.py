"""Tests of the peers and of the harness."""

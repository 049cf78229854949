"""Thin wrappers around HiGHS and CP-SAT."""

"""The ways to HiGHS and CP-SAT."""

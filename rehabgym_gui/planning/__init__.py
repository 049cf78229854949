"""The background thread, and the solver process that it supervises."""

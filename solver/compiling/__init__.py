"""The problem's rules, compiled into the one form that every method reads."""

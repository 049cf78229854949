"""Solves, re-plans and explains a problem. Each of these makes the soft rules hard, and then runs a method."""

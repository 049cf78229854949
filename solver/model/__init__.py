"""What a plan is: the problem, its rules and their one checker, and the objectives."""

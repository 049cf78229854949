"""The questions that can be asked of a problem. Each settles the rules that give way, then runs a method."""

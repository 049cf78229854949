"""The Plan screen: review the plan, and override it."""

"""The Setup screen: the session, its robots, its patients and their scores."""

"""Groups and their sessions: preparing, finishing and looking them up."""

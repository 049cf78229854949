"""Protecting the records: the lock, and the forms for passwords and the recovery key."""

"""The tables of the records, as the scripts that take them from each version to the next."""

from rehabgym_gui.clinic.records.store.schema import measures, notes, owners, preferences, released

MIGRATIONS = (
    released.VERSION_1,
    released.VERSION_2,
    owners.SCRIPT + measures.SCRIPT + preferences.SCRIPT + notes.SCRIPT,
)
"""Script n takes the schema from version n to n + 1. A released script never changes."""

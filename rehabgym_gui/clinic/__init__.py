"""The gym in names and minutes: its document, its files and the clinic's records. No Qt."""

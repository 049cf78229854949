"""The Patients screen, and what else uses the clinic's records."""

"""Learns how the therapist works. `choices` notes what she did, `learning` reads it, and `weighing` prices it."""

"""The proof: branch and price over the patients' itineraries. Its limits count work, never time."""

"""The inner loops of `auto`, compiled by Numba.

They work on *itineraries*. An itinerary is one patient's whole session, and keeps every rule that is about that
patient alone. Patients then meet only in *cells*, each a robot or a pool in one step. Given a price for each
cell, a patient's best itinerary is a longest path.

The loops are spelled out and take their working arrays as arguments: whole-array operations take Numba seconds
each to compile.
"""

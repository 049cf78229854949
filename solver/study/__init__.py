"""Simulation studies. Each gives a `Report` of plain numbers, and writes nothing."""

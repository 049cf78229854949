"""Reads curves and assessments from CSV, TSV and xlsx files, as people really save them."""

"""Tables in: curves and assessments from CSV, TSV and xlsx, as people really save them."""

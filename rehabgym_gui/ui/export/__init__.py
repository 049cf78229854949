"""Charts and printouts for paper and files."""

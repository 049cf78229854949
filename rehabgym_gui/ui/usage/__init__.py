"""The manager's report on how the robots were used."""

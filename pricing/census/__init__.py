"""From the files of insured persons and of claims to exposure by person and year."""

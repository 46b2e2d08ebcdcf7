"""Welds that are modelled as rows of throat shells, and toes that the job names."""

"""Multiaxial criteria from the literature, for toes."""

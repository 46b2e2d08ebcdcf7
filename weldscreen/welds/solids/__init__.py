"""Welds in solids, found on their skin; and the notches that the local approaches take."""

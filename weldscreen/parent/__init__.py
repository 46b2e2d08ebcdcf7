"""Locations away from the welds."""

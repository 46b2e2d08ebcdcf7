"""Stresses in weld axes at each location."""

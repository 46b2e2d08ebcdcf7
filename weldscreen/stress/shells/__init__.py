"""Stresses in shells, as weighted sums over their nodes."""

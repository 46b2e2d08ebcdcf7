"""Welds between shells that nothing models: found at junctions, seams and ties."""

"""Geometry, with no word of welds: shapes, sides and edges, a solid's skin, chains and rays."""

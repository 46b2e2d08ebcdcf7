"""What a run found, and the result folder: written, and opened again."""

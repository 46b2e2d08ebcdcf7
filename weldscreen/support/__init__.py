"""Helpers that know nothing of welds: arrays, files, compiled kernels, progress."""

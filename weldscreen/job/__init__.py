"""The job file: its keys, its checks, and a starter file."""

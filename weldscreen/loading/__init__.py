"""What the structure is loaded with, as factors on the solved steps."""

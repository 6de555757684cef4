"""The command that reduces a beam test."""

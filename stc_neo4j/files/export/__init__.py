"""Writes labels to files."""

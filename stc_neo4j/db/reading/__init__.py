"""Reads the network of a selection, in pages."""

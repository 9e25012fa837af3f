"""Writes labels and loads networks, each under a record that says how far it got."""

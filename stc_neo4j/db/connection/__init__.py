"""Transactions on one server or a cluster, and what happens when they fail."""

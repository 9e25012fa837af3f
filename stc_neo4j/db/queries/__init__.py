"""Runs the library's queries and users' own, none of which may write."""

"""Readers and writers of users' files, frames and graphs."""

"""From what users give as members to the memberships of a network."""

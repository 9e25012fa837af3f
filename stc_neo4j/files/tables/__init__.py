"""From rows to ties and nodes: where the header is, and which column is what."""

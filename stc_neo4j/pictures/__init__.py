"""Pictures of a labeling: figures, and the HTML page."""

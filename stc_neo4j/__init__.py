"""Label the ties of a social graph strong or weak."""

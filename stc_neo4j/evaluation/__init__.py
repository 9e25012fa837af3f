"""The paper's experiments, and other measures of a labeling."""

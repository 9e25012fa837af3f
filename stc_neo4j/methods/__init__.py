"""The labeling methods. Each is a function (Network, Settings) -> Solution."""

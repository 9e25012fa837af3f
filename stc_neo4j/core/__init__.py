"""Networks, communities and labelings as arrays. No files, no database."""

"""The file formats of election software."""

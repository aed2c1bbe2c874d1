"""The organization’s name, logo, colour and privacy notice."""

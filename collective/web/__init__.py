"""What every page stands on: forms, links, uploads, rate limits, and words for numbers and dates."""

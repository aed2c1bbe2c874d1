"""What happens to the works after the result is published."""

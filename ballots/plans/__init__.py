"""The calendar, and the step between dates and the library's offsets."""

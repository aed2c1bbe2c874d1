"""Gantt charts, for any page that shows a schedule."""

"""Crews, dates, breaks and money: what a plan says, and how an order is placed under it."""

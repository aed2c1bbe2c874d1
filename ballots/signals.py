from django.dispatch import Signal

# Sent with `consultation`, inside the transaction that closed the vote or withdrew ballots from a closed one.
ballots_settled = Signal()

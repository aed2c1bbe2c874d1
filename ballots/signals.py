from django.dispatch import Signal

# Sent with `consultation`, inside the transaction after which no ballot can be added.
ballots_settled = Signal()
# Sent with `consultation`, `by`, `count` and `reason`, inside one that took ballots out of a closed vote.
ballots_withdrawn = Signal()

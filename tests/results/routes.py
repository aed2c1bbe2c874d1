"""The pages and files that a result has once it is counted."""

RESULTS = """
    results results-mine results-voters results-why results-rules results-fairness results-what-if
    results-print recount bundle schedule-ics schedule-csv schedule-xlsx ballots-preflib ballots-csv
    ballots-pabulib schedule-xml
""".split()  # noqa: SIM905

"""How much the site takes. A plan's limits are another matter."""

MAX_JOBS = 200  # a ballot has a byte for each
MAX_TOTAL_DURATION = 100_000
MAX_BALLOTS = 1_000_000
MAX_UPLOAD_BYTES = 50 * 1024 * 1024
MAX_UNPACKED_BYTES = 250 * 1024 * 1024
MAX_PICTURE_BYTES = 25 * 1024 * 1024
MAX_PICTURE_PIXELS = 65_000_000
MAX_ENTERED_MONEY = 10**12
MAX_PERIODS = 6  # daily breaks, or seasons
MAX_SHARED_WORDS = 20  # of one job

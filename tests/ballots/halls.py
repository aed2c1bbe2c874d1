from datetime import time

TWO_HOUR_DAYS = {
    "kind": "events",
    "unit": "minutes",
    "day_opens": time(9),
    "day_closes": time(11),
    "changeover": 15,
}

"""Invented survey exports, in many languages and wordings."""

from tests.formats.samples import as_csv, cell_rows, place_rows, rank_rows, side_by_side

NAME_SETS = [
    [
        "Tunnel",
        "École",
        "Ring road, north",
        "Park",
        "Ring road",
        "Phase 2 - west",
        "Łódź [old]",
        "Q&A: trams",
    ],
    ["Hall 1", "Hall 12", "Hall 2", "Pool", "Library", "5G masts", "Route 66", "First aid post"],
    ["Schwimmbad", "Brücke (Süd)", "Radweg", "Rathausplatz", "Kita", "Straßenbahn", "Bücherei", "Mühle"],
    ["Мост", "Парк", "Школа № 3", "Бассейн", "Рынок", "Вокзал", "Музей", "Стадион"],
    ["図書館", "公園", "橋", "駅前広場", "体育館", "市民プール", "歩道", "病院"],
]
RANK_HEADINGS = [
    "{}",
    "Dans quel ordre ? [{}]",
    "Rank the works. - {}",
    "Priorytety: {}",
    "3. Was soll 2027 zuerst kommen? ({})",
    "Q4_{}",
    "Volgorde/{}",
    "{} (posizione)",
]
RANKS = [
    "{}",
    "{}.0",
    "{}e",
    "Choice {}",
    "{}º",
    "{}. Wahl",
    "Platz {}",
    "第{}位",
    "{}-е место",
    "{}ª scelta",
]
PLACE_HEADINGS = [
    "Wybór {}",
    "Q3. Order in 2027? [Rank {}]",
    "{}e choix",
    "q7_{}",
    "{}. Wahl",
    "第{}希望",
    "Prioridade n.º {}",
]
SEPARATORS = [";", "; ", " > ", "\n", "|", " → ", "、"]
TITLES = [[], [["Survey 2027"], []], [["Exported", "2026-03-04"]], [["Bürgerumfrage"], ["Stand: Mai"], []]]


def random_orders(rng, names):
    least = rng.choice([1, len(names)])
    jobs = range(1, len(names) + 1)
    orders = [rng.sample(jobs, rng.randint(least, len(names))) for _ in range(rng.choice([12, 40]))]
    return [*orders, list(jobs), list(reversed(jobs))]


def random_question(rng, names, orders):
    shape = rng.choice(["ranks", "places", "cell"])
    if shape == "ranks":
        return rank_rows(orders, names, rng.choice(RANK_HEADINGS), rng.choice(RANKS))
    if shape == "places":
        return place_rows(orders, names, rng.choice(PLACE_HEADINGS))
    return cell_rows(orders, names, rng.choice(SEPARATORS), rng.choice(["Votre ordre", "Ihre Reihenfolge"]))


def random_survey(rng, names, orders):
    rows = random_question(rng, names, orders)
    extras = {
        "ID": lambda row: row,
        "Horodateur": lambda row: f"{row % 28 + 1} March, 2026 9:30",
        "Alter": lambda row: rng.randint(18, 90),
        "Letzte Seite": lambda row: 1,
        "Personen im Haushalt": lambda row: rng.randint(1, 4),
        "E-Mail": lambda row: f"person{row}@example.org",
        "Comment": lambda row: rng.choice(["", "", "Good, thanks", "No; never", f"{names[0]} is urgent!"]),
        "Ward": lambda row: rng.choice(["North", "South"]),
    }
    for title, value in rng.sample(sorted(extras.items()), rng.randint(0, 4)):
        column = [[title], *([value(row)] for row in range(1, len(rows)))]
        rows = side_by_side(column, rows) if rng.random() < 0.5 else side_by_side(rows, column)
    rows.insert(rng.randint(1, len(rows)), [])
    return as_csv(rng.choice(TITLES) + rows, rng.choice(",;\t"), rng.choice(["\n", "\r\n"]))

"""What the demo's three consultations are about. All of it is invented, and we drew the pictures."""

from typing import NamedTuple


class Item(NamedTuple):
    name: str
    duration: int
    description: str
    picture: str = ""  # its file's stem
    shows: str = ""
    price: int | None = None
    place: str = ""
    pin: tuple[float, float] | None = None


class Camp(NamedTuple):
    """Voters who roughly share one order."""

    voters: int
    order: list[int]


# fmt: off
METRO = [
    Item("River tunnel", 14, "Twin tunnels that bring the line to the south bank.",
         "tunnel", "A train in a tunnel under a river."),
    Item("Central station", 7, "A new concourse and two more platforms.",
         "station", "A station hall under a glass arch."),
    Item("University branch", 9, "Three stops between the old town and the campus.",
         "university", "A train in front of a domed college."),
    Item("Airport link", 12, "An express track to the terminal.",
         "airport", "A train at an airport, with a plane taking off."),
    Item("Lifts at every stop", 4, "Step-free access from the street to the train.",
         "lift", "A passenger in a wheelchair, waiting for a lift."),
    Item("Hospital stop", 5, "A new stop on the existing line.",
         "hospital", "A metro sign in front of a hospital."),
    Item("Bicycle parking", 2, "Covered racks at the twelve busiest stops.",
         "bicycles", "Three bicycles in racks under a roof."),
]
METRO_CAMPS = [
    Camp(190, [1, 6, 2, 5, 3, 7, 4]),
    Camp(110, [3, 6, 2, 1, 5, 7, 4]),
    Camp(80, [6, 5, 2, 1, 7, 3, 4]),
    Camp(40, [2, 4, 1, 6, 5, 3, 7]),
]

THEATRE = [
    Item("Film marathon: the silent era", 540, "Six restored films, with live piano."),
    Item("Life under the ice", 90, "A talk on the lakes beneath Antarctica."),
    Item("Debate: a car-free centre", 120, "Two teams, then questions from the floor."),
    Item("Chamber concert", 90, "String quartets, played by the music school."),
    Item("Repair workshop", 180, "Bring something broken, and leave with it working."),
    Item("Poetry slam", 60, "Three minutes each, judged by the audience."),
    Item("Children’s science show", 60, "Loud, bright and mostly safe."),
    Item("A history of the town in maps", 120, "Four centuries of streets, walls and rivers."),
    Item("Opening talk", 30, "A welcome, and a tour of the week."),
]
THEATRE_CAMPS = [
    Camp(130, [1, 4, 6, 2, 3, 8, 7, 5]),
    Camp(100, [7, 2, 5, 4, 8, 6, 3, 1]),
    Camp(70, [3, 2, 8, 6, 4, 5, 1, 7]),
]

TOWN = [
    Item("Rebuild the footbridge at Mill Lane", 9, "A grant pays for half, **if it is done in time**.",
         "bridge", "A red arched footbridge over a river.", 820_000, "Mill Lane", (58.5, 23)),
    Item("New roof and insulation for the primary school", 5, "The classrooms stay open throughout.",
         "school", "A brick school with a new red roof.", 410_000, "School Street", (6, 62)),
    Item("Extend the library with a reading room", 8, "Forty more seats, and a corner for children.",
         "library", "A glass room full of books beside an old library.", 640_000, "Church Square", (50, 44)),
    Item("Renew the playground in Orchard Park", 2, "Swings, a slide, and a surface fit for wheelchairs.",
         "playground", "A swing and a slide on sand.", 120_000, "Orchard Park", (29, 39)),
    Item("Protected cycle lane along Station Road", 5, "From the station to the schools, behind a kerb.",
         "cycle-lane", "A cyclist on a red lane in front of houses.", 330_000, "Station Road", (15, 75)),
    Item("Replace the water mains under the High Street", 7, "The pipes are ninety years old, and leak.",
         "water-mains", "A blue pipe in a trench under a street.", 560_000, "High Street", (33, 54)),
    Item("Repave the High Street and the market square", 6, "Wider pavements, and power for the stalls.",
         "market", "Three market stalls on a paved square.", 480_000, "Market Square", (50, 62)),
    Item("Brighter, thriftier lighting in the north quarter", 3, "Three hundred lamps, on half the power.",
         "lighting", "Street lamps lighting a row of houses at night.", 190_000, "North quarter", (31, 14)),
    Item("Raise the flood wall along the east bank", 10, "Another half metre, for two hundred homes.",
         "flood-wall", "A stone wall between houses and a high river.", 910_000, "East bank", (71, 47)),
    Item("Step-free changing rooms at the swimming pool", 4, "With a hoist, and cabins for families.",
         "pool", "A swimmer in an indoor pool.", 270_000, "Bath Road", (88, 36)),
    Item("Solar panels on the primary school", 2, "Enough for the school’s own needs from spring to autumn.",
         "solar", "Solar panels on a school’s roof.", 110_000, "School Street", (11, 66)),
    Item("Shelters and seats at twelve bus stops", 2, "Each with a light and a timetable.",
         "bus-shelter", "Someone waiting in a glass bus shelter.", 90_000, "Ring Road", (43, 81)),
    Item("Plant two hundred street trees", 3, "Shade for the hottest streets, watered for three summers.",
         "trees", "Four trees along a street.", 140_000, "South quarter", (55, 89)),
    Item("All-weather pitch at the sports ground", 5, "For clubs in the evening, and schools by day.",
         "pitch", "Two players and a goal under floodlights.", 380_000, "Sports ground", (91, 67)),
]
TOWN_CREWS = {"Streets crew": [1, 5, 6, 7, 8, 9, 12, 13], "Buildings crew": [2, 3, 4, 10, 11, 14]}
TOWN_DETOUR = [3, 5, 6, 7]  # each closes a street, and there is one way around
TOWN_CAMPS = [
    Camp(165, [2, 4, 5, 3, 11, 8, 13, 1, 14, 10, 12, 9, 6, 7]),
    Camp(130, [9, 1, 6, 8, 2, 12, 7, 5, 13, 3, 4, 10, 11, 14]),
    Camp(98, [6, 7, 12, 3, 8, 10, 1, 13, 9, 2, 4, 5, 14, 11]),
    Camp(70, [14, 10, 5, 4, 1, 13, 2, 11, 8, 3, 12, 9, 6, 7]),
]
# fmt: on

"""Moving a ballot's rows the way hands do."""


def names_on(page):
    return page.locator(".order-row .name").all_inner_texts()


def ranked_on(page):
    return page.locator(".order-row:not(.unranked) .name").all_inner_texts()


def row_of(page, name):
    return page.locator(".order-row").filter(has=page.locator(".name").get_by_text(name, exact=True))


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


class Finger:
    def __init__(self, page):
        self.session = page.context.new_cdp_session(page)

    def press(self, x, y):
        self.x, self.y = x, y
        self._send("touchStart", [{"x": x, "y": y}])

    def slide_to(self, y):
        for step in range(1, 9):
            self._send("touchMove", [{"x": self.x, "y": self.y + (y - self.y) * step / 8}])
        self.y = y

    def lift(self):
        self._send("touchEnd", [])

    def _send(self, kind, points):
        self.session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})


def drag_with_mouse(page, name, place):
    (x, y), target = _from_and_to(page, name, place)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, target, steps=8)
    page.mouse.up()


def drag_with_finger(page, name, place):
    (x, y), target = _from_and_to(page, name, place)
    finger = Finger(page)
    finger.press(x, y)
    finger.slide_to(target)
    finger.lift()


def move_with_keys(page, name, place):
    steps = place - names_on(page).index(name)
    row_of(page, name).locator(".handle").focus()
    for _ in range(abs(steps)):
        page.keyboard.press("ArrowDown" if steps > 0 else "ArrowUp")


def arrange(page, names, move):
    """Moves the top row away first, so that even a lucky starting order is put in place by hand."""
    move(page, names_on(page)[0], 1)
    for place, name in enumerate(names):
        move(page, name, place)


def _from_and_to(page, name, place):
    page.locator(".order-rows").evaluate("list => list.scrollIntoView({block: 'center'})")
    return centre(row_of(page, name).locator(".handle")), centre(page.locator(".order-row").nth(place))[1]

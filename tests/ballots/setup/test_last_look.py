from datetime import date, time

from django.urls import reverse

from tests import making


def test_the_review_says_where_a_programme_may_end_and_doubts_a_start_in_the_past(owner, owner_client):
    hall = {"kind": "events", "unit": "hours", "day_opens": time(9), "day_closes": time(12)}
    pages = []
    for start in (date(2190, 3, 1), date(2020, 3, 2)):
        draft = making.draft(owner, {"Talk": 2, "Film": 2, "Quiz": 2}, start_date=start, **hall)
        pages.append(owner_client.get(reverse("open", args=[draft.slug])).text)
    assert "the last item ends on Wed 4 Mar 2020, 11:00" in pages[1]
    assert ["Check the date" in page for page in pages] == [False, True]

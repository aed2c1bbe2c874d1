from django.test import Client
from django.urls import reverse

from ballots import log
from ballots.models.picture import Use
from ballots.presentation.actions import set_picture
from collective.limits import MAX_JOBS
from tests.ballots.presentation.photos import photo


class Page:
    """The form as a browser holds it."""

    def __init__(self, client, consultation):
        self.client, self.url = client, reverse("translations", args=[consultation.slug]) + "?into=fr"
        self._show(client.get(self.url))

    def _show(self, response):
        self.response, self.fields = response, {}
        for _job, boxes in response.context["form"].sections():
            for _original, box, seen in boxes:
                self.fields |= {box.name: box.value(), f"seen-{box.name}": seen}

    def save(self, **typed):
        self._show(self.client.post(self.url, self.fields | typed, follow=True))
        return self.response.text


def name_of(consultation, name):
    return f"job-{consultation.jobs.get(name=name).pk}-name"


def test_each_reader_gets_their_language_or_the_original(opened, owner, owner_client):
    set_picture(opened, owner, Use.COVER, None, photo(), "The square.")
    typed = {
        f"consultation-{opened.pk}-title": "Travaux <en ville>",
        f"picture-{opened.pictures.get().pk}-description": "La place.",
        name_of(opened, "Bridge"): "Pont",
    }
    assert "Your changes are saved" in Page(owner_client, opened).save(**typed)
    french, polish = (Client(headers={"Accept-Language": code}) for code in ("fr", "pl"))
    for path in ("/", opened.get_absolute_url()):
        assert (
            "Travaux &lt;en ville&gt;" in french.get(path).text and 'alt="La place."' in french.get(path).text
        )
        assert "Town works" in polish.get(path).text and "Travaux" not in polish.get(path).text
    for route in ("consultation", "vote"):
        page = french.get(reverse(route, args=[opened.slug])).text
        assert "Pont" in page and "Tunnel" in page and "Bridge" not in page
    assert any("Pont" in log.in_words(entry) for entry in opened.log.all())


def test_two_translators_lose_nothing(draft, owner_client):
    bridge, park = name_of(draft, "Bridge"), name_of(draft, "Park")
    first, second, third = (Page(owner_client, draft) for _each in range(3))
    first.save(**{bridge: "Pont"})
    second.save(**{park: "Parc"})
    assert "changed this to “Pont”" in third.save(**{bridge: "Passerelle"})
    assert draft.jobs.get(name="Bridge").translations == {"fr": {"name": "Pont"}}
    third.save()
    names = [job.translations.get("fr", {}).get("name") for job in draft.jobs.all()]
    assert names == [None, "Passerelle", "Parc"]


def test_a_name_that_two_items_would_share_saves_nothing_and_keeps_the_typing(draft, owner_client):
    page = Page(owner_client, draft)
    assert "Nothing was saved" in page.save(
        **{name_of(draft, "Bridge"): "Pont", name_of(draft, "Park"): "pont"}
    )
    assert [job.translations for job in draft.jobs.all()] == [{}] * 3
    page.save(**{name_of(draft, "Park"): "Parc"})
    assert [job.all_names[-1] for job in draft.jobs.all()] == ["Tunnel", "Pont", "Parc"]


def test_the_longest_list_with_pictures_can_be_saved(draft, owner_client):
    boxes = {f"{seen}box-{box}": "" for seen in ("", "seen-") for box in range(3 * MAX_JOBS)}
    assert "Your changes are saved" in Page(owner_client, draft).save(
        **boxes, **{name_of(draft, "Park"): "Parc"}
    )

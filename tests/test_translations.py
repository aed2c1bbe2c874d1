"""The catalogues are whole. `make messages`, which CI runs first, adds any string that they lack."""

import re
from collections import Counter

import polib
import pytest
from django.conf import settings
from django.core import mail
from django.test import Client
from django.utils import translation

from ballots.voters.email.actions import add_voters
from collective.web.wording import duration_in_words
from tests import making

LANGUAGES = [code for code, _name in settings.LANGUAGES if code != "en"]
_MARKS = re.compile(r"%\(\w+\)[\w.]*?[sdf]|\{\w*\}|</?\w[^>]*>")


def catalogue(language):
    return polib.pofile(settings.ASSETS / "locale" / language / "LC_MESSAGES" / "django.po")


def forms(entry):
    return list(entry.msgstr_plural.values()) or [entry.msgstr]


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_translation_is_missing(language):
    assert [entry.msgid for entry in catalogue(language) if not entry.translated()] == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_translation_keeps_its_placeholders_and_markup(language):
    for entry in catalogue(language):
        sources = [Counter(_MARKS.findall(text)) for text in (entry.msgid, entry.msgid_plural) if text]
        for text in forms(entry):
            assert Counter(_MARKS.findall(text)) in sources, text
            # Templates put translations into attributes as they are.
            assert text.count('"') <= entry.msgid.count('"'), text
            if entry.msgctxt == "date format":
                assert set(re.findall("[A-Za-z]", text)) <= set("DjMNbYHi"), text


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_compiled_catalogue_is_up_to_date(language):
    source = catalogue(language)
    compiled = polib.mofile(str(source.fpath).replace(".po", ".mo"))
    texts = [{(entry.msgctxt, entry.msgid): forms(entry) for entry in file} for file in (source, compiled)]
    assert texts[0] == texts[1]


def test_numbers_and_plurals_are_local():
    with translation.override("pl"):
        weeks = [duration_in_words(count, "weeks") for count in (1, 2, 5, 22, 12_000)]
    assert weeks == ["1 tydzień", "2 tygodnie", "5 tygodni", "22 tygodnie", "12\xa0000 tygodni"]


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_site_follows_the_browser_until_the_switch_is_used(db, language):
    client = Client(headers={"Accept-Language": f"{language}-CA,en;q=0.5"})
    page = client.get("/").text
    assert catalogue(language).find("What should come first?").msgstr in page
    assert catalogue(language).find("Translated by a language model.").msgstr in page
    switched = client.post("/language/", {"language": "en", "next": "/"}, follow=True).text
    assert "What should come first?" in switched and "Translated by" not in switched


def test_mail_is_in_the_consultations_language(owner):
    add_voters(making.opened(owner, access="email", language="fr"), owner, "resident@example.org")
    making.run_worker()
    assert "votre" in mail.outbox[0].body.lower() and "your" not in mail.outbox[0].body.lower()

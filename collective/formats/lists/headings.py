"""What the headings of a list of jobs say, in English, French, Spanish and Polish."""

import re
from functools import lru_cache

from collective.formats.durations import find_unit_word
from collective.formats.mapping import UNUSED
from collective.formats.reading import words
from collective.translation import gettext as _

LANGUAGES = {
    "en": "en eng english anglais ingles angielski angielsku angielska",
    "fr": "fr fra french francais frances francuski francusku francuska",
    "es": "es spanish espagnol espanol hiszpanski hiszpansku hiszpanska",
    "pl": "pl polish polonais polaco polski polsku polska",
}
# The words by which columns side by side, such as "Name" and "Nom", show their language.
_OWN_WORDS = {
    "en": "name title",
    "fr": "nom titre",
    "es": "nombre titulo descripcion",
    "pl": "nazwa tytul opis",
}

_FILLERS = "of|the|de|du|des|del|la|l|d"
_MOMENT = r"(?:planned|date|time|at|on|heure|fecha|hora|data|godzina|termin|prevue?|prevista|planowan[ay]|de)"
_PATTERNS = {
    "name": rf"(?:(?:names?|title|label|nom|titre|intitule|libelle|nombre|titulo|nazwa|tytul|{_FILLERS}"
    r"|(?:job|phase|event|item|project|task|work|projet|tache|evenement|chantier|fase|proyecto|tarea"
    r"|evento|elemento|element|obra|etape|etapa)s?|travaux|etapu?|zadani[ea]|projektu?|wydarzeni[ea])\b ?)+"
    r"|(?:session|talk|activity|scheme|presentation|proposal) (?:title|name)|denominacion|nazwa inwestycji",
    "subject": r"(?:session|talk|topic|subject|scheme|agenda item|presentation|operation|activite"
    r"|sujet|sesion"
    r"|actividad|actuacion|ponencia|charla)s?|activit(?:y|ies)|what|agenda|programme|program|programa|tema"
    r"|temat|punkt programu|inwestycja|(?:nazwa zadania|nom du projet|nombre del proyecto|project name) .*",
    "apart": r"(?:(?:must |may |can )?not|never)(?: run| be)? (?:at the same time|simultaneous(?:ly)?"
    r"|together|overlap)(?: as| with)?|no overlap|(?:keep |kept )?apart|shared words?"
    r"|(?:pas|jamais) (?:en meme temps|simultanement)(?: que)?"
    r"|(?:no|nunca) (?:al mismo tiempo|a la vez|simultane(?:[oa]s?|amente))(?: que)?"
    r"|nie (?:w tym samym czasie|jednoczesnie|rownoczesnie|naraz)(?: z| co)?",
    "crew": r"kind of (?:crew or )?room|(?:kinds?|types?) of crews?|crew (?:kind|type)|types? d equipes?"
    r"|tipos? de (?:cuadrilla|equipo)s?|(?:rodzaj|typ) (?:ekipy|brygady)",
    "team": r"crews?|equipes?|cuadrillas?|equipos?|ekip[ay]|brygad[ay]",
    "deadline": r".*\b(?:deadline|echeance|date (?:limite|butoir)|au plus tard|(?:fecha"
    r"|plazo) (?:limite|tope)"
    r"|a mas tardar|nie pozniej|ostateczny termin|termin ostateczny|latest (?:end|finish|completion))\b.*"
    r"|due(?: date| by)?|(?:must )?(?:be )?(?:end|finish|finished|complete|completed|done) by"
    r"|termin(?: realizacji| koncowy)?",
    "earliest": r".*\b(?:earliest(?! end| finish)|not before|no earlier|available from|au plus tot|pas avant"
    r"|no antes|mas tempran[oa]|nie wczesniej|najwczesniej(?:sz[ya])?)\b.*",
    "fixed": r"fixed(?: start| time| date| at| slot)*|(?:date|heure|horaire|debut) (?:fixe|imposee?)"
    r"|(?:fecha|hora|inicio) fij[oa]|(?:stal[ya]|ustalon[ya]) (?:termin|godzina|data|poczatek)",
    "splittable": r"splittable|(?:may|can) be split|divisible|fractionnable|podzielne",
    "duration": r".*\b(?:durations?|duree|duracion|plazo|trwania|dauer|durata|duur|duracao|how long"
    r"|(?:processing|running|run|lead|build|estimated) time|time (?:needed|required)|czas realizacji)\b.*",
    "start": rf"(?:{_MOMENT} )*(?:starts?|start(?:date|time)|begins?|from|debut|inicio|comienzo|desde|empieza"
    rf"|poczatek|rozpoczeci[ea]|od)(?: {_MOMENT})*",
    "end": rf"(?:{_MOMENT} )*(?:ends?|end(?:date|time)|finish(?:es)?|to|until|fin|final|finalizacion|hasta"
    rf"|termina|koniec|zakonczeni[ea]|do)(?: {_MOMENT})*|completion date",
    "time": r"times?|when|hour|(?:time ?)?slot|period|dates|temps|heure|horaires?|creneau|periode|tiempo|hora"
    r"|horario|periodo|czas|godzina|godz|okres|date (?:and )?time|time \w{2,4}",
    "length": r".*\blength\b.*|effort|longueur",
    "day": r"day|date|jour|dia|fecha|dzien|data",
    "unit": r"(?:duration |time )?(?:units?|unite|unidad|jednostka)",
    "after": r".*\b(?:prerequisites?|predecessors?|dependenc(?:y|ies)|depends on|prerequis|prealables?"
    r"|predecesseurs?|depend de|requisitos? previos?|prerrequisitos?|predecesoras?|depende de|poprzedniki?"
    r"|zalezy od|zaleznosci|wymaga)\b.*|(?:(?:can only |must )?(?:starts?|comes?) )?after|requires|follows"
    r"|(?:solo puede empezar )?despues de|apres|po",
    "price": r"(?!.*\b(?:year|code|cent(?:re|er)|line|holder|source|annee|ano|rok"
    r"|type)\b).*\b(?:costs?|prices?"
    r"|budget|amount|couts?|prix|montant|costes?|costo|precio|presupuesto|importe|koszty?|cena|kwota|wartosc"
    r"|budzet|naklady|kosten)\b.*",
    "description": r".*\b(?:description|desc|details?|summary|abstract|descriptif|descripcion"
    r"|detalles?|opis)\b.*",
    "place": r"location|place|room|venue|address|site|where|street|lieu|salle|adresse|emplacement"
    r"|localisation"
    r"|lugar|sala|ubicacion|direccion|miejsce|lokalizacja|adres",
    "link": r".*\b(?:link|url|website|webpage|lien|enlace)\b.*|web|www|site web|sitio web|strona(?: www)?",
    "id": r"(?:project |item |task |job )?(?:id|no|nr|n|num|number|ref|reference|code|numero"
    r"|codigo)|l ?p|wbs",
    # Numbers that are known to be something else.
    "figure": r".*\b(?:percent(?:age)?|complet(?:e|ion)|progress|priority|rank|votes?|score|points"
    r"|year|capacity"
    r"|seats|attendees|quantity|ward|district|selected|latitude|longitude|avancement|priorite|annee|avance"
    r"|age|delay|ago|since|life|(?:start|end) (?:day|week|month)|retard|edad|retraso|wiek|opoznienie"
    r"|prioridad|votos|ano|postep|priorytet|rok|glosy|eur|gbp|usd|pln|zl|km)\b.*",
}
_HEADINGS = {meaning: re.compile(pattern) for meaning, pattern in _PATTERNS.items()}
_DISTANCE = re.compile(r"\b(?:k?m|met(?:re|er)s|ft|feet|miles|yards)\b")


def job_roles() -> dict[str, str]:
    names = {"en": "English", "fr": "français", "es": "español", "pl": "polski"}
    return {
        UNUSED: _("Not used"),
        "name": _("Name"),
        "duration": _("Duration"),
        "unit": _("Unit of the duration"),
        "start": _("Start, or start and end"),
        "end": _("End"),
        "day": _("Day of the programme"),
        "description": _("Description"),
        "price": _("Price"),
        "after": _("Can only start after"),
        "earliest": _("Not before"),
        "deadline": _("Must end by"),
        "fixed": _("Fixed start"),
        "splittable": _("May be split"),
        "crew": _("Kind of crew"),
        "apart": _("Not at the same time"),
        "place": _("Location"),
        "link": _("Link"),
        "id": _("Number or code"),
        **{f"name-{code}": _("Name (%(language)s)") % {"language": name} for code, name in names.items()},
        **{
            f"description-{code}": _("Description (%(language)s)") % {"language": name}
            for code, name in names.items()
        },
    }


@lru_cache(maxsize=4096)
def meaning_of(heading: str) -> str:
    """A role, or a word of _PATTERNS that the column's cells must settle, or ""."""
    found = words(heading[:80])
    plain = " ".join(found)
    if heading == "#":
        return "id"
    if language := _language_in(found):
        rest = " ".join(
            w for w in found if w not in LANGUAGES[language].split() and w not in ("in", "en", "po")
        )
        for role in ("name", "description"):
            if _HEADINGS[role].fullmatch(rest):
                return f"{role}-{language}"
    # What is in brackets says how a column is written, as in "Start (dd/mm/yyyy)".
    bare = " ".join(words(re.sub(r"[(\[].*", "", heading[:80])))
    meanings = (m for text in (plain, bare) for m, pattern in _HEADINGS.items() if pattern.fullmatch(text))
    meaning = next(meanings, "")
    unit = find_unit_word(heading[:80])
    if "%" in heading or (meaning == "length" and _DISTANCE.search(plain)):
        return "figure"
    if meaning in ("", "time") and unit and (unit.endswith(("s", "ni", "nie", "ce", "cy")) or bare != plain):
        return "time" if plain in ("hours", "heures", "horas") else "duration"
    return meaning or ("price" if re.search("[€£$]", heading) else "")


def own_language(heading: str) -> str:
    found = set(words(heading[:80]))
    return next((code for code, own in _OWN_WORDS.items() if found.intersection(own.split())), "")


def _language_in(found: list[str]) -> str:
    # From the end, since the French say "nom en anglais".
    return next(
        (code for word in reversed(found) for code, own in LANGUAGES.items() if word in own.split()), ""
    )

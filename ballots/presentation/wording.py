from django import template

from ballots import keys, log
from ballots.plans import setup_words
from ballots.plans.descriptions import DESCRIPTIONS
from collective.web import wording

register = template.Library()
register.filter("number", wording.number_in_words)
register.filter("duration", wording.duration_in_words)
register.filter("money", wording.money_in_words)
register.filter("day", wording.date_in_words)
register.filter("span", wording.span_in_words)
register.filter("moment", wording.moment_in_words)
register.filter("grouped", keys.grouped)
register.filter("log_sentence", log.in_html)
register.filter("limits", setup_words.limits_of)
register.filter("limit", lambda owner, name: DESCRIPTIONS[name].to_voters(owner))

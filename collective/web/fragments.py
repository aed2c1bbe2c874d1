"""`{% fragment owner key… %}…{% endfragment %}` is drawn once for each language and key, while `owner` lives.

Django's own `cache` tag pickles and hashes, which for a ballot's rows costs much of what it saves.
"""

from typing import Any
from weakref import WeakKeyDictionary

from django import template
from django.template.base import FilterExpression, NodeList, Parser, Token
from django.utils.safestring import SafeString
from django.utils.translation import get_language

register = template.Library()


class Fragment(template.Node):
    def __init__(self, nodelist: NodeList, owner: FilterExpression, *keys: FilterExpression) -> None:
        self.nodelist, self._owner, self._keys = nodelist, owner, keys
        self._drawn: WeakKeyDictionary[Any, dict[tuple[Any, ...], SafeString]] = WeakKeyDictionary()

    def render(self, context: template.Context) -> SafeString:
        owner = self._owner.resolve(context)
        if not owner:
            return self.nodelist.render(context)
        drawn = self._drawn.setdefault(owner, {})
        # Asking for the language is slow, so a page asks once.
        page = context.render_context.dicts[0]
        language = page.get("language") or page.setdefault("language", get_language() or "")
        key = (language, *[part.resolve(context) for part in self._keys])
        if key not in drawn:
            drawn[key] = self.nodelist.render(context)
        return drawn[key]


@register.tag
def fragment(parser: Parser, token: Token) -> Fragment:
    nodelist = parser.parse(("endfragment",))
    parser.delete_first_token()
    return Fragment(nodelist, *map(parser.compile_filter, token.split_contents()[1:]))

"""The little Markdown that descriptions take: emphasis, lists and links. Anything else stays text."""

from collections.abc import Sequence
from functools import lru_cache
from html import unescape
from typing import Any

from django.utils.html import escape, strip_tags, urlize
from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt
from markdown_it.token import Token


class _Parser(MarkdownIt):
    def validateLink(self, url: str) -> bool:
        return url.lower().startswith(("https://", "http://", "mailto:", "tel:"))


def _text(renderer: Any, tokens: Sequence[Token], index: int, *rest: Any) -> str:
    in_link = sum(token.nesting for token in tokens[:index] if token.tag == "a")
    text = tokens[index].content
    return escape(text) if in_link else urlize(text, nofollow=True, autoescape=True)


def _with(**attributes: str) -> Any:
    def render(renderer: Any, tokens: Sequence[Token], index: int, *rest: Any) -> str:
        tokens[index].attrs |= attributes
        return renderer.renderToken(tokens, index, *rest)

    return render


_parser = _Parser("zero", {"breaks": True}).enable(
    ["autolink", "emphasis", "escape", "link", "list", "newline"]
)
_parser.add_render_rule("text", _text)
_parser.add_render_rule("link_open", _with(rel="nofollow"))
for _block in ("paragraph_open", "bullet_list_open", "ordered_list_open"):
    _parser.add_render_rule(_block, _with(dir="auto"))


# Every ballot page shows the same descriptions.
@lru_cache(maxsize=1024)
def as_html(text: str) -> SafeString:
    return mark_safe(_parser.render(text))


def as_text(text: str) -> str:
    """On one line and without the marks, for a summary."""
    return " ".join(unescape(strip_tags(as_html(text))).split())

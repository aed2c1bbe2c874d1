import pytest

from collective.web.markdown import as_html, as_text


def test_emphasis_lists_links_and_line_breaks():
    html = as_html("**Now** or\n*never*\n\n- [plan](https://example.org/a?b&c)\n- www.example.org")
    assert html.split() == [
        "<p",
        'dir="auto"><strong>Now</strong>',
        "or<br>",
        "<em>never</em></p>",
        "<ul",
        'dir="auto">',
        "<li><a",
        'href="https://example.org/a?b&amp;c"',
        'rel="nofollow">plan</a></li>',
        "<li><a",
        'href="http://www.example.org"',
        'rel="nofollow">www.example.org</a></li>',
        "</ul>",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "<script>alert(1)</script> &amp; <b>bold</b>",
        "[click](javascript:alert(1))",
        "[click](data:text/html,x)",
        "<javascript:alert(1)>",
        "# 3 * 4 = 12 in snake_case_names",
    ],
)
def test_anything_else_stays_text(text):
    assert as_html(text).count("<") == 2
    assert as_text(text) == text


def test_no_picture_is_loaded_and_no_link_is_nested():
    assert "<img" not in as_html("![map](https://example.org/map.png)")
    assert as_html("[www.example.org](https://example.org)").count("<a") == 1

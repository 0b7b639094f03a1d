import pytest

from indexer.markup import without_markup


@pytest.mark.parametrize(
    ("given", "plain"),
    [
        ("Growth of <I>E. coli</I> in CO<sub>2</sub>", "Growth of E. coli in CO2"),
        ("<jats:title>Aim</jats:title><jats:p>One.</jats:p><jats:p>Two.</jats:p>", "Aim One. Two."),
        ('<p class="a">One<br>two<BR/>three', "One two three"),
        ('<mml:math xmlns:mml="urn:m"><mml:mi>x</mml:mi><mml:annotation>$x$</mml:annotation></mml:math>-ray', "x-ray"),
        ("Caf&eacute; &#233; &#xE9; CAF&EACUTE;", "Café é é CAFÉ"),
        ("Salt &amp;amp; &amp;lt;i&amp;gt;pepper&amp;lt;/i&amp;gt;", "Salt & pepper"),
        ("<![CDATA[Tea & <b>cake</b>]]><!-- draft -->", "Tea & cake"),
        ("p &lt; 0.05 and n &gt; 3", "p < 0.05 and n > 3"),
        ("<<Die>> <i>Alpen</i>", "<<Die>> Alpen"),
    ],
)
def test_markup_is_removed(given: str, plain: str) -> None:
    assert without_markup(given) == plain


@pytest.mark.parametrize(
    "text",
    [
        "a < b and c > d",
        "a<b and c>d",
        "AT&T; R&D; Q&A",
        "Annual report <1990->",
        "<<Der>> Prozess",
        "<<I>> promessi sposi",
        "Frankfurt <Main>",
        "The <table> element",
        "See <https://example.org/?a=1&copy=2> or <ann@example.org>",
    ],
)
def test_text_that_only_looks_like_markup_survives(text: str) -> None:
    assert without_markup(text) == text

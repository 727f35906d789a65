"""Highlighting with Pygments, which the program brings."""

from __future__ import annotations

from collections.abc import Iterator
from importlib import import_module
from typing import Any, Callable

from ._values import Span, Style

_TERMINAL_STYLES = {
    "Token.Comment": Style(dim=True),
    "Token.Error": Style("red"),
    "Token.Keyword": Style("blue", bold=True),
    "Token.Literal.Number": Style("magenta"),
    "Token.Literal.String": Style("green"),
    "Token.Name.Builtin": Style("cyan"),
    "Token.Name.Class": Style("yellow"),
    "Token.Name.Function": Style("yellow"),
    "Token.Operator.Word": Style("blue", bold=True),
}


def pygments_highlighter(lexer: Any, style: Any = None) -> Callable[[str], Iterator[Span]]:
    """Each is Pygments' own or its name. With no style, the terminal's colours are used, which suit any background."""
    if isinstance(lexer, str):
        lexer = import_module("pygments.lexers").get_lexer_by_name(lexer)
    elif isinstance(lexer, type):
        lexer = lexer()
    if isinstance(style, str):
        style = import_module("pygments.styles").get_style_by_name(style)

    def highlight(text: str) -> Iterator[Span]:
        # Some rules match only up to a newline.
        for start, token, value in lexer.get_tokens_unprocessed(text + "\n"):
            found = _terminal_style(token) if style is None else _style_in(style, token)
            if found != Style():
                yield Span(start, start + len(value), found)

    return highlight


def _terminal_style(token: Any) -> Style:
    styles = (_TERMINAL_STYLES.get(str(kind)) for kind in reversed(token.split()))
    return next((style for style in styles if style is not None), Style())


def _style_in(style: Any, token: Any) -> Style:
    look = style.style_for_token(next(kind for kind in reversed(token.split()) if style.styles_token(kind)))
    foreground, background = (f"#{look[part]}" if look[part] else None for part in ("color", "bgcolor"))
    return Style(foreground, background, look["bold"], italic=look["italic"], underline=look["underline"])

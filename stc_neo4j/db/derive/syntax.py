"""Takes Cypher text apart at its brackets, commas and ANDs. Neo4j has judged the text before."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|(?:`[^`]*`)+"""
_TOKEN = re.compile(rf"{_QUOTED}|\w+|\.\.|\S", re.DOTALL)
_COMMENT = re.compile(rf"({_QUOTED})|//[^\n]*|/\*.*?\*/", re.DOTALL)
_OPENING, _CLOSING = ("(", "[", "{"), (")", "]", "}")


@dataclass(frozen=True)
class Term:
    """A word, a sign, a string, or a pair of brackets with all that is between them."""

    source: str
    start: int
    end: int
    inside: tuple["Term", ...] = ()

    @property
    def text(self) -> str:
        return self.source[self.start : self.end]

    @property
    def word(self) -> str:
        """A keyword in capitals, a sign, or the opening one of two brackets."""
        first = self.source[self.start]
        return first if first in _OPENING else self.text.upper()

    @property
    def name(self) -> str | None:
        """The variable, label or type that this could be, without its backticks."""
        if self.source[self.start] == "`":
            return self.text[1:-1].replace("``", "`")
        return self.text if self.text.isidentifier() else None


def without_comments(text: str) -> str:
    """The text with blanks in place of its comments, so that all else stays where it is."""
    return _COMMENT.sub(lambda found: found[1] or re.sub(".", " ", found[0]), text).rstrip()


def terms_of(text: str) -> tuple[Term, ...]:
    """The outermost terms of a text whose brackets are balanced.

    >>> [term.text for term in terms_of("size(m.tags) > 1")]
    ['size', '(m.tags)', '>', '1']
    """
    levels: list[list[Term]] = [[]]
    starts: list[int] = []
    for token in _TOKEN.finditer(text):
        if token[0] in _OPENING:
            levels.append([])
            starts.append(token.start())
        elif token[0] in _CLOSING and starts:
            inside = tuple(levels.pop())
            levels[-1].append(Term(text, starts.pop(), token.end(), inside))
        else:
            levels[-1].append(Term(text, *token.span()))
    return tuple(levels[0])


def text_between(terms: Sequence[Term]) -> str:
    """The text from the first of some consecutive terms to the last."""
    return terms[0].source[terms[0].start : terms[-1].end] if terms else ""


def sequences_in(terms: Sequence[Term]) -> Iterator[Sequence[Term]]:
    """These terms, and the terms inside each pair of brackets at any depth."""
    yield terms
    for term in terms:
        if term.inside:
            yield from sequences_in(term.inside)


def split(terms: Sequence[Term], separator: str) -> list[list[Term]]:
    """The runs of terms between a sign or keyword, which does not count inside CASE and END."""
    runs: list[list[Term]] = [[]]
    cases = 0
    for at, term in enumerate(terms):
        word = term.word if _could_be_keyword(terms, at) or term.name is None else ""
        cases = max(0, cases + (word == "CASE") - (word == "END"))
        if word == separator and not cases:
            runs.append([])
        else:
            runs[-1].append(term)
    return runs


def _could_be_keyword(terms: Sequence[Term], at: int) -> bool:
    """False for a word that is a property, a label or a variable, as in `end.end`."""
    before, after = terms[at - 1 : at] if at else (), terms[at + 1 : at + 2]
    is_variable = terms[at].word in ("CASE", "END") and any(term.word == "." for term in after)
    return not is_variable and not any(term.word in (".", ":") for term in before)


def conjuncts(terms: Sequence[Term]) -> list[str]:
    """The conditions that must all hold for a condition to hold.

    >>> conjuncts(terms_of("(x AND y) AND (v OR w)")), conjuncts(terms_of("x AND y OR z"))
    (['x', 'y', 'v OR w'], ['x AND y OR z'])
    """
    if len(terms) == 1 and terms[0].word == "(":
        return conjuncts(terms[0].inside)
    runs = split(terms, "AND")
    if len(runs) == 1 or any(len(split(terms, weaker)) > 1 for weaker in ("OR", "XOR")):
        return [text_between(terms)] if terms else []
    return [condition for run in runs for condition in conjuncts(run)]


def names_in(text: str) -> list[str]:
    """Every word of a text that could be a variable, as often as it occurs.

    >>> names_in("m.a = 'b' OR `c d`")
    ['m', 'OR', 'c d']
    """
    return [
        term.name
        for terms in sequences_in(terms_of(text))
        for at, term in enumerate(terms)
        if term.name and not (at and terms[at - 1].word == ".")
    ]


def spelled(name: str) -> str:
    """A variable or property as Cypher text, in backticks only if it needs them."""
    return name if re.fullmatch(r"[A-Za-z_]\w*", name) else f"`{name.replace('`', '``')}`"

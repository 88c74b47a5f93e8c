"""The words of some languages together, and which languages a table is in."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache, cached_property, lru_cache
from itertools import product

from pymoo_nipfsp.io.languages import files

LONGEST_NAME = 200
_UNSPACED = re.compile("[\u3040-\u9fff]")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_LETTERS = str.maketrans({"ł": "l", "ı": "i", "°": "o", "#": " no "})
_IN_HEADERS = ("headers", "words", "bases", "units")
_LONGEST_PHRASE = 4


def folded(text: str) -> str:
    """The text in lower case and without accents."""
    text = unicodedata.normalize("NFKD", text.casefold().translate(_LETTERS))
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", text))


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """The folded words and numbers of a name, also where it is written as "DueDate"."""
    text = folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:LONGEST_NAME]))
    return tuple(re.findall(r"[\u3040-\u9fff]+|[^\W\d_\u3040-\u9fff]+|\d+|∑", text))


class Vocabulary:
    """`vocabulary[key]` holds that key's entries, folded and without spaces."""

    def __init__(self, languages: list[files.Language]) -> None:
        self.languages = languages
        self._entries = cache(self._joined)
        self.split = lru_cache(maxsize=4096)(self._split)

    def __getitem__(self, keys: str | tuple[str, ...]) -> frozenset[str]:
        return self._entries(keys)

    def texts(self, *names: str) -> list[str]:
        """What is written under these keys or sections."""
        sections = (section for language in self.languages for section in language.items())
        return [
            text
            for section, keys in sections
            for key, text in keys.items()
            if key in names or section in names
        ]

    @cached_property
    def words(self) -> frozenset[str]:
        """Each single word that may stand in a header."""
        return frozenset(re.findall(r"\w+", folded(" ".join(self.texts(*_IN_HEADERS)))))

    def _phrases(self, *keys: str) -> list[tuple[str, ...]]:
        text = ",".join(self.texts(*keys)).lower()
        entries = re.sub(r"[^\w,|∑]", " ", folded(f"{text},{text.translate(_UMLAUTS)}")).split(",")
        choices = ([word.split("|") for word in entry.split()] for entry in set(entries))
        return [phrase for choice in choices if choice for phrase in product(*choice)]

    def _joined(self, keys: str | tuple[str, ...]) -> frozenset[str]:
        return frozenset(map("".join, self._phrases(*([keys] if isinstance(keys, str) else keys))))

    @cached_property
    def _terms(self) -> set[tuple[str, ...]]:
        return {phrase for phrase in self._phrases("words", "bases") if len(phrase) > 1}

    def _split(self, text: str) -> tuple[str, ...]:
        """The words of a name, with compounds parted and terms such as "set up" made one."""
        words = [part for word in words_of(text) for part in self._parts(word)]
        for at, length in product(range(len(words)), range(_LONGEST_PHRASE, 1, -1)):
            if tuple(words[at : at + length]) in self._terms:
                words[at : at + length] = ["".join(words[at : at + length])]
        return tuple(words)

    def _parts(self, word: str) -> list[str]:
        is_unspaced, known = bool(_UNSPACED.match(word)), self["words", "bases", "units", "unit"]
        if len(word) < 2 or word in known or (word in self.words and not is_unspaced):
            return [word]
        for at in range(1, len(word)):
            if word[at:] in (known if is_unspaced else self["compounds"]):
                return [*self._parts(word[:at]), word[at:]]
        return [*self._parts(word[:-1]), word[-1]] if is_unspaced else [word]


@cache
def vocabulary(*codes: str) -> Vocabulary:
    """The words of English, of these languages and of the user."""
    return Vocabulary([files.built_in()[code] for code in ("en", *codes)] + files.of_user())


@cache
def all_languages() -> Vocabulary:
    return vocabulary(*(code for code in files.built_in() if code != "en"))


def recognised(titles: Iterable[str]) -> dict[str, set[str]]:
    """By language, its words in the titles. English and very short ones tell nothing."""
    words = {word for one in titles for word in (*words_of(one), *all_languages().split(one))}
    words |= {word[at : at + 2] for word in filter(_UNSPACED.match, words) for at in range(9)}
    words = {word for word in words - vocabulary().words if len(word.encode()) > 2}
    return {code: words and words & vocabulary(code).words for code in files.built_in()}


def vocabulary_of(titles: Iterable[str]) -> Vocabulary:
    """The words of the languages that the titles are in, as one word may mean two things."""
    counts = {code: len(words) for code, words in recognised(titles).items()}
    return vocabulary(*(code for code in counts if 2 * counts[code] > max(counts.values())))

"""The rules of the grammar for names of activities and places, which may be nearly any words."""

from difflib import get_close_matches

from happviz.formats.scenarios.sentences import quantities
from happviz.formats.scenarios.sentences import vocabulary as words
from happviz.formats.scenarios.sentences.tokens import Cursor, rule

_AFTER_DIGITS = ("k", "km", "d", "st", "nd", "rd", "th", "b", "c")  # "5k run", "2nd lecture"
_OPEN_A_CLAUSE = f"{words.OPTIONAL}|{words.ANY_TIME}|{words.ROUGHLY}|will be|lunch time"


def _is_capitalised(cursor: Cursor) -> bool:
    """Whether the next word looks like a proper name."""
    token = cursor.peek()
    return token.kind == "word" and cursor.sentence[token.begin].isupper()


def _is_misspelt(cursor: Cursor) -> bool:
    """Whether the next word is nearly one that says when, as in "form 9 to 11" or "tommorow"."""
    word = cursor.peek().word
    if word in words.PLACE_WORDS or word in words.DAYS:
        return False
    if cursor.peek(1).kind == "number" and (
        get_close_matches(word, words.TIME_WORDS, cutoff=0.8) or sorted(word) in map(sorted, words.TIME_WORDS)
    ):
        return True
    return len(word) > 5 and bool(get_close_matches(word, words.DAYS, cutoff=0.86))


def _clause_follows(cursor: Cursor) -> bool:
    position = cursor.position
    if cursor.peek().word == "may" and cursor.peek(-1).word in ("with", "meet", "visit"):
        return False  # a person
    found = bool(quantities.length(cursor) or cursor.take(_OPEN_A_CLAUSE))
    if not found and (time := quantities.time(cursor)):
        numbers_a_room = cursor.peek(-2).word in words.NUMBERED and cursor.peek().word != "-"
        goes_on = "" if numbers_a_room else cursor.take("-|to|until|till|til|ish|- ish")
        found = not time.is_bare or goes_on.endswith("ish") or bool(goes_on and quantities.time(cursor))
    cursor.position = position
    return found


def is_a_letter(cursor: Cursor) -> bool:
    """Whether the next word is the letter of "site A" or "Calculus I", and not an article or a pronoun."""
    following = cursor.peek(1)
    ends_a_name = following.word in ("at", "in", "on", "from", "for", "between", "after", "before", ",", ".", "")
    is_capital_a = cursor.peek().word == "a" and _is_capitalised(cursor) and cursor.position > 0
    return cursor.peek().word in ("a", "i") and (ends_a_name or (is_capital_a and following.kind == "number"))


def _is_reserved(cursor: Cursor, is_first: bool) -> bool:
    """Whether the next word says when, whether or how."""
    word, following = cursor.peek().word, cursor.peek(1)
    if is_a_letter(cursor) or (word == "in" and following.word == "at" and not is_first):  # "check in at"
        return False
    if is_first and word in words.ADJECTIVES and following.kind == "word":
        return following.word in {*words.RESERVED, *words.PARTS_OF_DAY, *words.NUMBERS, "thing", "day"}
    is_proper = _is_capitalised(cursor) and cursor.position > 0 and not cursor.sentence.isupper()
    is_adverb = word.endswith("ly") and word not in words.NOUNS_IN_LY and not is_proper
    return word in words.RESERVED or is_adverb or (not is_first and _is_misspelt(cursor))


@rule
def _free_word(cursor: Cursor, is_first: bool) -> bool:
    """Passes a word that the grammar has no use for, such as "chemistry", "check-in", "5k" or "101"."""
    token = cursor.peek()
    if token.kind not in ("word", "number") or _clause_follows(cursor):
        return False
    is_compound = (
        cursor.peek(1).word == "-" and cursor.touches(1) and cursor.touches(2) and cursor.peek(2).kind == "word"
    )
    if not is_compound and _is_reserved(cursor, is_first):
        return False
    cursor.advance()
    if token.kind == "number" and cursor.touches() and cursor.peek().kind == "word":
        return cursor.advance().word in _AFTER_DIGITS
    while _hyphenated(cursor):
        pass
    return True


@rule
def _hyphenated(cursor: Cursor) -> bool:
    """Passes the "-in" of "check-in", or the "-2" of "store-2"."""
    if not (cursor.touches() and cursor.take("-") and cursor.touches()) or _clause_follows(cursor):
        return False
    return cursor.advance().kind in ("word", "number")


@rule
def quoted(cursor: Cursor) -> str:
    """The text between quotes, in which a quote is doubled."""
    token = cursor.advance()
    return cursor.sentence[token.begin + 1 : token.end - 1].replace('""', '"').strip() if token.kind == "quoted" else ""


@rule
def _more_of_a_name(cursor: Cursor) -> bool:
    if cursor.take(f"{words.FETCHING}|drop") or _clause_follows(cursor):
        return False
    if cursor.peek().word == "to" and (cursor.peek(1).word == "the" or cursor.peek(1).word in words.PLACE_WORDS):
        return False
    joined = False
    while not (_clause_follows(cursor) or is_a_letter(cursor)) and cursor.take(words.JOINING):
        joined = True
    if joined and (cursor.peek().kind == "number" or cursor.take(f"{words.FETCHING}|drop|{'|'.join(words.DAYS)}")):
        return False
    return _free_word(cursor, is_first=False)


@rule
def name(cursor: Cursor) -> str:
    """Reads "statistics lecture", "walk the dog" or "dinner with Sam"."""
    begin = cursor.position
    if text := quoted(cursor):
        return text
    if not _free_word(cursor, is_first=True):
        return ""
    while _more_of_a_name(cursor):
        pass
    return cursor.since(begin)


@rule
def _more_of_a_place(cursor: Cursor) -> bool:
    is_complete = cursor.peek(-1).word in words.PLACE_WORDS
    if joint := cursor.take("of|of the|and|&"):
        return (joint != "and" or _is_capitalised(cursor)) and _free_word(cursor, is_first=False)
    token = cursor.peek()
    may_follow = token.word in words.PLACE_WORDS or token.kind == "number" or len(token.word) == 1
    if is_complete and not (may_follow or _is_capitalised(cursor) or any(map(str.isdecimal, token.word))):
        return False
    if cursor.take(f"{words.FETCHING}|drop|bring|morning|afternoon|evening|night"):
        return False
    return _free_word(cursor, is_first=False)


@rule
def place(cursor: Cursor) -> str:
    """Reads "the sports hall", "room 12" or "Sam's", and returns it without "the"."""
    cursor.take("" if is_a_letter(cursor) else "the|a|an|my|our")
    begin = cursor.position
    if text := quoted(cursor):
        return text
    is_number = cursor.peek().kind == "number" or cursor.peek().word in words.NUMBERS
    if cursor.take("morning|afternoon|evening|night|day|moment") or not _free_word(cursor, is_first=True):
        return ""
    while _more_of_a_place(cursor):
        pass
    return "" if is_number and cursor.position == begin + 1 else cursor.since(begin)


@rule
def person(cursor: Cursor) -> str:
    """Reads "Ada", "the kids" or "her"."""
    cursor.take("the|my|our")
    begin = cursor.position
    if not cursor.take(words.CHILDREN) and not (_is_capitalised(cursor) and _free_word(cursor, is_first=True)):
        return ""
    return cursor.since(begin)

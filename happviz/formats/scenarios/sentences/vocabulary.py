"""The words that the reader knows. Phrases that are joined by "|" are for `Cursor.take`."""

from typing import NamedTuple


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_TO_TWELVE = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve")
NUMBERS = {word: number for number, word in enumerate(_TO_TWELVE, 1)}
NUMBERS |= {"fifteen": 15, "twenty": 20, "thirty": 30, "forty": 40, "fifty": 50, "sixty": 60, "ninety": 90}
HOUR_UNITS = "h|hr|hrs|hour|hours"
UNITS = f"{HOUR_UNITS}|m|min|mins|minute|minutes|s|sec|secs|second|seconds|step|steps"
ROUGHLY = "around|about|round about|roughly|approximately|approx|approx .|circa|~"

# Words that add nothing to an activity.
FILLERS = (
    "i|we|i'm|im|i am|we're|i've|ive|we've|i'll|we'll|i'd|we'd|i will|we will|will be|i would|would|have|has|got|had|"
    "have to|has to|got to|gotta|need|needs|need to|needs to|must|must be|should|want|want to|wanna|like to|love to|"
    "i'd like|i'd like to|we'd like|we'd like to|would like|would like to|plan to|planning to|i plan to|going to be|"
    "gonna|there is|there's|is|are|it|it's|it is|which is|that is|spend|spending|do|doing|attend|attending|fit in|"
    "squeeze in|add|please|also|usually|normally|today|today's|just|definitely|required|mandatory|sharp|exactly|"
    "let's|lets|remember to|don't forget|don't forget to|"
    "a|an|the|my|our|some|and|but|,|.|;|:|!|(|)|-"
)
OPTIONAL = (
    "maybe|perhaps|possibly|optional|optionally|might|may|could|hopefully|hope to|if possible|if i can|if we can|"
    "if there's time|if there is time|if theres time|if i have time|if i have the time|if i've got time|if i get time|"
    "if we have time|if time|if time allows|if time permits|time permitting|if it fits|if i feel like it|"
    "would be nice|would be nice to|nice to have|not essential|not required|can skip|can be skipped"
)
PREFERRING = "ideally|preferably|prefer|prefer to|preferred|preferring|rather|best"
ANY_TIME = "sometime|some time|anytime|any time|at any time|at some point|at some time|whenever|somewhere"
BEGINNING = "start|starts|starting|begin|begins|beginning|arrive|arrives|arriving|be there|get there"
ENDING = "end|ends|ending|finish|finishes|finishing|finished|done|be done|be finished"
LEAVING = "leave|drop|bring|take|dropping|bringing|taking"
FETCHING = "fetch|collect|pick|fetching|collecting|picking"
GOING = "go|going|head|heading|pop|popping|nip|trip|a trip"
ARRIVING = "be at|be in|be on|get to|arrive at"
CHILDREN = "her|him|them|kid|kids|child|children|son|sons|daughter|daughters|baby|boys|girls|twins"


class PartOfDay(NamedTuple):
    """The hours between which a part of the day lies. None is the day's own beginning or end."""

    opens: int | None
    closes: int | None


PARTS_OF_DAY = {
    "morning": PartOfDay(None, 12),
    "lunchtime": PartOfDay(12, 14),
    "lunch time": PartOfDay(12, 14),
    "afternoon": PartOfDay(12, 18),
    "evening": PartOfDay(18, None),
    "tonight": PartOfDay(18, None),
    "night": PartOfDay(18, None),
}
# For "before lunch" and "after lunch".
MEALS = {
    "breakfast": PartOfDay(8, 9),
    "lunch": PartOfDay(12, 13),
    "lunchtime": PartOfDay(12, 13),
    "dinner": PartOfDay(18, 20),
    "supper": PartOfDay(18, 20),
}

# The first of the twelve hours in which something is likely to begin. A film at 10 is at 10:00, and one at 9 at 21:00.
LIKELY_FROM = {
    word: hour
    for hour, words in {
        0: "breakfast sunrise",
        5: "run jog",
        6: "work working school nursery daycare care",
        7: "lecture class lab seminar exam tutorial lessons dentist doctor appointment brunch coffee",
        8: "practice training rehearsal choir band football soccer basketball volleyball tennis badminton squash "
        "hockey rugby climbing dance dancing match game meet visit tea cook cooking homework "
        "groceries shopping",
        9: "club friends show games hang hangout babysitting",
        10: "cinema film movie movies theatre theater concert opera bowling quiz tv restaurant pizza gaming poker",
        11: "lunch party",
        12: "dinner supper drinks beer pub bar gig date karaoke clubbing nightclub bbq barbecue",
    }.items()
    for word in words.split()
}
EVENING_PLACES = _words("cinema pub bar nightclub")

# Words that complete a place's name. Only another of them, a number or a proper name may follow one.
PLACE_WORDS = _words(
    "campus home house flat apartment library gym office park pool school college university uni cafe café canteen "
    "cafeteria shop store supermarket market mall centre center hall building room lab station clinic hospital pub bar "
    "restaurant cinema theatre theater studio club church museum gallery bank field pitch court courts track beach "
    "street road avenue square site floor wing block entrance gate garden gardens lot ground grounds stadium rink "
    "union annex bookshop bookstore kitchen lounge north south east west nursery farm lake river playground dorm "
    "depot ward place"
)
# "on campus" is a place, and "on my thesis" is not.
PLACES_ON = _words("campus site street road avenue square field pitch court track beach floor farm lake river")
NUMBERED = _words("room building hall lab gate floor block node zone platform studio court pitch ward")
STREETS = _words("street st road rd avenue ave square lane")
SCHOOLS = _words("school nursery daycare kindergarten preschool creche crèche")
# Reserved, except at the head of a name: "early shift".
ADJECTIVES = _words("early late first last half weekly daily")

# These may stand inside a name, as in "walk the dog", but do not begin or end one.
JOINING = "of|the|a|an|my|our|some|for|to|with|and|&|about"
TIME_WORDS = _words("from until till between after before around about for")
DAYS = _words(
    "monday tuesday wednesday thursday friday saturday sunday mondays tuesdays wednesdays thursdays fridays saturdays "
    "sundays weekday weekdays weekend weekends tomorrow yesterday tonight morning afternoon evening sometime"
)
# These say when, whether or how. They are kept out of names and places even where no rule reads them.
RESERVED = (
    (DAYS - {"morning", "afternoon", "evening"})
    | TIME_WORDS
    | _words(
        "at in on to by of with without the a an my our some and or but nor not no never don't dont can't cant cannot "
        "won't isn't doesn't avoid skip cancel cancelled canceled instead except unless if when whenever while during "
        "then than so because since til through thru via near nearby next last past within towards outside inside into "
        "i i'm i've i'd i'll we we're it it's is are was were be has have had must should would could might need needs "
        "want this that these those there here either both each every per once twice again times daily weekly often "
        "always today tmrw mon tue tues wed thu thur thurs fri sat week mornings afternoons evenings nights lunchtime "
        "early earlier earliest late later latest soon now asap first ago onwards onward ish noon midday midnight dawn "
        "dusk overnight anytime somewhere anywhere am pm o'clock oclock half hour hr hrs min mins minute minutes ages "
        "bit all most least max maximum minimum only too very also just please sharp maybe perhaps possibly optional "
        "optionally hopefully probably ideally preferably prefer preferred rather roughly approximately approx usually "
        "normally definitely required mandatory worth start starts starting begin begins beginning arrive arrives "
        "arriving end ends ending finish finishes finishing finished done leave leaving takes lasts lasting closes "
        "opens due online remotely zoom alone together person foot total followed plus straight"
    )
)
TRAVELLING = _words("walk drive cycle bike ride bus train commute travel fly walking driving cycling get back return")
NOUNS_IN_LY = _words(
    "family assembly rally supply italy jelly belly butterfly monopoly ally lily friendly elderly reply"
)

"""An activity as people say it, to and from the cells of its row.

A sentence is cut up by `tokens`. `grammar` finds its parts, with `quantities` for times and lengths and `names` for
what and where. `hours` tells 7:00 from 19:00, and `reading` puts it all together. `writing` goes the other way,
and `form` does both for labelled fields.
"""

from happviz.formats.scenarios.sentences.cells import TIMING, Cells, minute_cost
from happviz.formats.scenarios.sentences.form import Form, form_of, understand_form
from happviz.formats.scenarios.sentences.reading import Fields, Reading, hear, understand
from happviz.formats.scenarios.sentences.writing import activity_sentences, write_sentence

__all__ = [
    "TIMING",
    "Cells",
    "Fields",
    "Form",
    "Reading",
    "activity_sentences",
    "form_of",
    "hear",
    "minute_cost",
    "understand",
    "understand_form",
    "write_sentence",
]

"""Words that hint at what a column or a row holds, in English and some European languages."""

import re


def _any_of(words: str) -> re.Pattern[str]:
    """Match one of `words` as a whole word, where an underscore or a digit also ends one."""
    return re.compile(rf"(?<![^\W\d_])(?:{'|'.join(words.split())})(?![^\W\d_])[.:]?", re.I)


_TOTAL = (
    r"(grand\s|row\s|column\s)?totals? sum summe gesamt insgesamt totale somme suma all overall"
)
_MEAN = "mean average avg median mittelwert moyenne media"

TOTAL = _any_of(_TOTAL)
MEAN = _any_of(_MEAN)
SUMMARY = _any_of(rf"{_TOTAL} {_MEAN} n count sd se sem std stdev st\.?\s?dev min max iqr variance")
IDENTIFIER = _any_of(
    r"\w{1,12}[\s_.-](id|no|nr|number) id no nr \# index obs row name "
    r"u?subjid (pat|patient|subject|record|study)id case subject patient participant proband "
    r"animal rat mouse tier sample record unnamed:\s0"
)
GROUPING = _any_of(
    "group grp arm treatment trt treat therapy condition cohort substance drug dose "
    "gruppe behandlung groupe traitement grupo tratamiento gruppo groep"
)
REFERENCE = _any_of(
    "controls? ctrl placebo reference ref standard usual sham vehicle untreated baseline "
    "kontrolle kontrollgruppe referenz contrôle témoin controllo"
)
TREATMENT = _any_of(
    "treatment treated experimental active intervention verum drug test new behandlung"
)
CATEGORY = _any_of("score grade level category class stage rating severity kategorie stufe grad")
LEVEL = _any_of("none absent normal mild slight moderate severe poor fair good worse better")
OUTCOME = _any_of(f"{CATEGORY.pattern} value outcome response result endpoint y wert aval")
COUNT = _any_of("n counts? freq frequency percent percentage pct share anzahl häufigkeit prozent")
PERCENT = re.compile(r"%|percent|prozent|\bpct\b", re.I)
BACKGROUND = _any_of(
    "age sex gender date time year visit site cent(er|re) comments? notes? remarks? "
    "alter geschlecht datum bemerkung kommentar"
)

"""Words that put the likely answer first. Where none of them fits, the user is asked."""

import re


def _any_of(words: str) -> re.Pattern[str]:
    """Match one of `words` as a whole word, where an underscore or a digit also ends one."""
    return re.compile(rf"(?<![^\W\d_])(?:{'|'.join(words.split())})(?![^\W\d_])[.:]?", re.I)


TOTAL = _any_of(r"(grand\s|row\s|column\s)?totals? sum summe gesamt insgesamt totale all overall")
SUMMARY = _any_of(f"{TOTAL.pattern} somme suma mean average avg median mittelwert moyenne media")
IDENTIFIER = _any_of(
    r"\w{1,12}[\s_.-](id|no|nr) id no nr \# index obs row name u?subjid (pat|patient|subject)id "
    r"subject patient participant proband animal rat mouse tier sample record unnamed:\s0"
)
GROUPING = _any_of("group grp arm treatment trt treat therapy gruppe behandlung groupe grupo")
REFERENCE = _any_of(
    "controls? ctrl placebo reference standard usual sham vehicle untreated old kontrolle témoin"
)
TREATMENT = _any_of("treatment treated experimental active intervention verum drug new")
CATEGORY = _any_of("score grade level category stage rating severity outcome response kategorie")
LEVEL = _any_of("none absent normal mild slight moderate severe poor fair good worse better")
OUTCOME = _any_of(f"{CATEGORY.pattern} value result endpoint change post y wert aval")
COUNT = _any_of("n counts? freq frequency percent percentage pct share anzahl häufigkeit prozent")
PERCENT = re.compile(r"%|percent|prozent|\bpct\b", re.I)
BACKGROUND = _any_of("age sex gender date year visit site cent(er|re) comments? notes? remarks?")

"""Words that put the likely answer first. Where none of them fits, the user is asked."""

import re


def _any_of(words: str) -> re.Pattern[str]:
    """Match one of `words` as a whole word, where an underscore or a digit also ends one."""
    return re.compile(rf"(?<![^\W\d_])(?:{'|'.join(words.split())})(?![^\W\d_])[.:]?", re.I)


TOTAL = _any_of(r"(grand\s|row\s|column\s)?totals? sum summe gesamt insgesamt totale all overall")
STATISTICS = {
    "spread": _any_of(
        r"s\.?d s\.?e(\.?m)? std st\.?\s?dev (std\.?|standard)\s(dev(iation)?|err(or)?) "
        "var(iance)? standardabweichung stabw"
    ),
    "mean": _any_of("means? average avg mittelwert mw durchschnitt moyenne media promedio"),
    "median": _any_of(r"median[ae]? médiane 50\s?%"),
    "total": _any_of(f"{TOTAL.pattern} subtotal somme suma"),
    "n": _any_of("n count anzahl"),
    "quantile": _any_of(r"min(imum)? max(imum)? q[13] p[27]5 [27]5\s?% quartile? percentile"),
    "other": _any_of(r"p[\s_-]?(value|wert) p t[\s_-]?test cv iqr range (9\d\s?%\s?)?ci geomean"),
}
# These may as well be a subject's name, an id or a category.
AMBIGUOUS = _any_of(
    r"[a-z]{1,2} min(imum)? max(imum)? all var media count range "
    r"total\s[a-z].* [a-z].*\s(average|total) [pq]\d+ \d+\s?%"
)
IDENTIFIER = _any_of(
    r"\w{1,12}[\s_.-](id|no|nr) id no nr \# index obs row name u?subjid (pat|patient|subject)id "
    r"subject patient participant proband animal rat mouse tier sample record unnamed:\s0"
)
GROUPING = _any_of("group grp arm treatment trt treat therapy gruppe behandlung groupe grupo")
REFERENCE = _any_of(
    "controls? ctrl placebo reference standard usual sham vehicle untreated old kontrolle témoin"
)
# Weaker signs, which only say which of the groups is the reference.
UNTREATED = _any_of(
    "no non not without none ohne keine? sans sin saline mock pbs dmso wt wild.?type"
)
TREATMENT = _any_of("treatment treated experimental active intervention verum drug new")
CATEGORY = _any_of("score grade level category stage rating severity outcome response kategorie")
LEVEL = _any_of("none absent normal mild slight moderate severe poor fair good worse better")
OUTCOME = _any_of(f"{CATEGORY.pattern} value result endpoint change post y wert aval")
COUNT = _any_of("n counts? freq frequency percent percentage pct share anzahl häufigkeit prozent")
PERCENT = re.compile(r"%|percent|prozent|\bpct\b", re.I)
BACKGROUND = _any_of(
    "age sex gender date year visit site cent(er|re) comments? notes? remarks? "
    r"(start|end|clock)([\s_]?time)? timestamp time[\s_]of[\s_]day uhrzeit"
)
NO_ANSWER = _any_of(
    r"do(n.?t|\snot)\sknow dk refus(ed|al) declined missing unknown no\s(answer|response) n/?a "
    r"not\s(applicable|asked|answered|assessed|done|known|stated) prefer\snot skipped "
    r"wei(ß|ss)\snicht keine\sangabe"
)


def statistic_named(label: str, whole: bool = False) -> str:
    """Return the key in `STATISTICS` that a label names, or "".

    Unless it must do so as a `whole`, more words may stand beside it, as in "Mean (control)".
    """
    if len(label) > 40 or not _ANY_STATISTIC.search(label):
        return ""
    for name, words in STATISTICS.items():
        found = [match[0] for match in words.finditer(label)]
        if words.fullmatch(label) or (not whole and not all(map(AMBIGUOUS.fullmatch, found))):
            return name
    return "spread" if not whole and re.match(r"(SD|SEM)[ _]\D", label) else ""


_ANY_STATISTIC = re.compile("|".join(words.pattern for words in STATISTICS.values()), re.I)

"""Messages that name a control, where the computation module names an argument."""

import re

from wmwssp_widgets.compute.common.caution import Caution

CONTROLS = {
    "alpha": "Level α",
    "power": "Power",
    "allocation": "Allocation",
    "alternative": "Hypothesis",
    "p0": "Margin",
    "dropout": "Drop-out",
    "assurance": "Plan for",
    "test": "Test",
    "method": "Formula",
    "pool": "Pool the groups",
    "n1": "Reference n",
    "n2": "Treatment n",
    "n_sim": "Simulated trials",
    "q1": "Quartiles",
    "sd": "SD",
    "mean": "Mean",
    "bounds": "Ends of the scale",
    "effect": "Effect",
    "p": "Effect",
    "rounding": "Rounding",
    "steps": "Categories",
}
# For each kind of caution whose own remedy is code.
REMEDIES = {
    "pilot": "See the picture “Pilot”.",
    "pilot_without_bound": "Use a larger pilot, or enter a mean and SD as the “Reference”.",
    "formula_short": "Set “Size from” to real power.",
    "formula_over": "Set “Size from” to real power.",
    "cannot_reject": "Use larger groups: say under “Analysed with” which software will be used.",
    "exact_test": "Say under “Analysed with” which software will be used.",
    "true_size": "Choose an exact “Test”, or use larger groups.",
    "spread": "The Brunner-Munzel “Test” allows for that.",
    "moved-zeros": "Enter the others as the data, and their share under “Zeros or deaths”.",
    "summary": "Use raw data or counts if you can get them. If the scale has ends, enter them.",
    "impossible": "Enter the ends of the scale.",
    "rounding": "Set “Rounding” to unbiased.",
    "list-of-shares": "If they are, say so under “The numbers are”.",
    "broken-ties": "Use an odds ratio, a shift by whole steps, or unbiased “Rounding”.",
    "jump": "For a smooth answer, choose the odds ratio as the “Effect”.",
}
# Pieces of code in errors, and their words.
PHRASES = {
    r"\bn1=(\d+) and n2=(\d+)": r"\1 and \2 subjects",
    r"\bbounds=\(.*?\)": "the ends of the scale",
    r" as bounds\b": "",
    r"\bor effect='odds_ratio'": "or an odds ratio",
    r"\beffect='\w+' (moves|reaches)": r"this kind of effect \1",
    r"\beffect='\w+'": "effect of this kind",
    r"\balpha=([\d.e-]+\d)": r"α = \1",
    r"\ballocation=": "a share of ",
    r"(test=)?'continuity'": "the “Test” with continuity correction",
    r"'move' or 'odds_ratio'|\bmove or odds_ratio": "a share moved or an odds ratio",
    r"Use '\w+' or 'two-sided'": "Choose the other direction, or “Two-sided”",
    r"Use 'equal'": "Pool them equally",
    r"Use 'happ'": "Use that of Happ, Bathke and Brunner",
    r" Use method='formula'\.": "",
    r"use rounding=None": "choose “None”",
    r", or give the categories their numbers with values=": "",
    r"\bDistribution\.from_mean_sd": "one with a stated mean and SD",
    r"\bleave assurance out": "take the pilot as the truth",
    r"margin and the alternative": "“Margin”, the effect and “Better is”",
    r"\b(moves|that) p\b": r"\1 the chance of a higher value",
    r"\bp = (?=0\.\d|[01]\b)": "a chance of a higher value of ",
    r"\bonly a p\b": "only a chance of a higher value",
}

_ARGUMENT = re.compile(r"^(\w+)=.{1,60}?: ")
_CODE = re.compile(r"\b[a-z]\w*=[\w'\"(-]|\b[a-z]+_[a-z]+\b|\b(wmw|Distribution)\.")


def without_argument(message: str) -> str:
    """An error for a field that it stands under: "power=2: give ..." becomes "Give ..."."""
    if match := _ARGUMENT.match(message):
        rest = message[match.end() :]
        return rest[:1].upper() + rest[1:]
    return message


def in_plain_words(message: str) -> str:
    """An error with the control's name for the argument's, and words for its code."""
    match = _ARGUMENT.match(message)
    if match and match[1] in CONTROLS:
        message = f"“{CONTROLS[match[1]]}”: {message[match.end() :]}"
    else:
        message = without_argument(message)
    return without_code(message)


def without_code(text: str) -> str:
    """The text with words for its pieces of code, and for p, which readers take for a p-value."""
    for code, words in PHRASES.items():
        text = re.sub(code, words, text)
    return text


def advice(caution: Caution) -> str:
    """A caution, with a remedy that the planner's user can act on."""
    remedy = caution.remedy
    if _CODE.search(remedy):
        remedy = REMEDIES.get(caution.kind, "")
    return f"{without_code(caution.problem)} {remedy}".strip()

"""The report: one HTML file that needs no other."""

import base64
import platform
from collections.abc import Mapping
from datetime import date
from html import escape
from importlib.metadata import version

from wmwssp_widgets._version import __version__
from wmwssp_widgets.compute.common.display import html_table
from wmwssp_widgets.compute.trials.rank_tests import TESTS
from wmwssp_widgets.examples import CITATION
from wmwssp_widgets.study.entries import Source
from wmwssp_widgets.study.question import Answer
from wmwssp_widgets.study.sentences import headline
from wmwssp_widgets.study.study import Study

STYLE = (
    "body{font:16px/1.5 system-ui,sans-serif;max-width:50em;margin:2em auto;padding:0 1em;"
    "color:#222;background:#fff}img{max-width:100%}figure{margin:1em 0}th,td{padding:0 1em 0 0}"
    "th{min-width:9em}"
    "pre{white-space:pre-wrap;background:#f3f3f3;padding:.7em;max-height:30em;overflow:auto}"
)


def html_report(
    study: Study,
    answer: Answer,
    sources: Mapping[str, Source],
    paragraph: str,
    code: str,
    pictures: Mapping[str, bytes],
) -> str:
    plan, design = answer.plan, study.design
    title = escape(study.title or "Sample size for the Wilcoxon-Mann-Whitney test")
    inputs = [(f"{name} group", source.understood()) for name, source in sources.items()]
    if "file" in (study.data.reference.kind, study.data.treatment.kind):
        inputs += [("file", study.data.upload.name)]
    inputs += [("the treatment", str(answer.effect))] if answer.effect else []
    inputs += [("test", TESTS[design.test].description)]
    shares = "".join(
        f"<h3>The {name} group</h3>{group._repr_html_()}"
        for name, group in (("reference", plan.reference), ("treatment", plan.treatment))
        if group
    )
    figures = "".join(
        f'<figure><img alt="{escape(name)}" src="data:image/png;base64,'
        f'{base64.b64encode(png).decode()}"><figcaption>{escape(name)}</figcaption></figure>'
        for name, png in pictures.items()
    )
    versions = [
        ("date", date.today().isoformat()),
        ("seed", str(design.seed)),
        ("wmwssp-widgets", __version__),
        ("Python", platform.python_version()),
        *((name, version(name)) for name in ("NumPy", "SciPy")),
    ]
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8"><title>{title}</title>
<meta name="viewport" content="width=device-width, initial-scale=1"><style>{STYLE}</style></head>
<body><h1>{title}</h1><p><strong>{escape(headline(answer, design))}</strong></p>
<h2>For the protocol</h2><p>{escape(paragraph)}</p>
<h2>The design</h2>{plan._repr_html_()}
<h2>Inputs</h2>{html_table(inputs)}{shares}
<h2>Pictures</h2>{figures}
<h2>Code that reproduces the answer</h2><pre>{escape(code)}</pre>
<h2>Method and versions</h2><p>{escape(CITATION)}</p>{html_table(versions)}
</body></html>
"""

"""Text and layout. The HTML widget sanitizes nothing, so all text is escaped here."""

import base64
from collections.abc import Iterable
from html import escape
from typing import Any

import ipywidgets as w

_STYLES = {
    "plain": "",
    "strong": "font-size:1.2em;font-weight:600",
    "quiet": "color:var(--jp-ui-font-color2)",
    "warning": "border-left:4px solid var(--jp-warn-color0);padding-left:6px",
    "error": "border-left:4px solid var(--jp-error-color0);padding-left:6px;font-weight:600",
    "code": "white-space:pre-wrap;font-family:var(--jp-code-font-family);max-height:22em;"
    "overflow:auto;padding:6px;background:var(--jp-layout-color2)",
}


def paragraph(text: str, kind: str = "plain") -> str:
    role = ' role="alert"' if kind == "error" else ""
    style = f"line-height:1.4;margin:2px 0;overflow-wrap:anywhere;{_STYLES[kind]}"
    return f'<div{role} style="{style}">{escape(text)}</div>' if text else ""


def heading(text: str) -> w.HTML:
    style = "margin:8px 0 2px;font-size:1.15em;line-height:1.4;"
    style += "border-bottom:1px solid var(--jp-border-color1)"
    return w.HTML(f'<h3 style="{style}">{escape(text)}</h3>')


def download(label: str, filename: str, media_type: str, content: str) -> str:
    address = (
        f"data:{media_type};charset=utf-8;base64,{base64.b64encode(content.encode()).decode()}"
    )
    style = "color:var(--jp-content-link-color);text-decoration:underline;margin-right:2em"
    return f'<a download="{escape(filename)}" href="{address}" style="{style}">{escape(label)}</a>'


def row(*children: w.Widget, **layout: Any) -> w.HBox:
    return w.HBox(children, layout={"flex_flow": "row wrap", "flex": "0 0 auto", **layout})


def column(*children: w.Widget, **layout: Any) -> w.VBox:
    return w.VBox(children, layout={"flex": "0 0 auto", **layout})


def folded(title: str, *children: w.Widget) -> w.Accordion:
    return w.Accordion([column(*children)], titles=[title])


def show(widgets: w.Widget | Iterable[w.Widget], visible: object) -> None:
    for widget in [widgets] if isinstance(widgets, w.Widget) else widgets:
        widget.layout.display = None if visible else "none"


def release(*widgets: w.Widget) -> None:
    """Close widgets with all that they hold; the kernel would otherwise keep them for ever."""
    for widget in widgets:
        release(*getattr(widget, "children", ()))
        for part in (getattr(widget, "layout", None), getattr(widget, "style", None), widget):
            if part is not None:
                part.close()

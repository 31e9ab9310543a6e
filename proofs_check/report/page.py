"""One run as a self-contained page: MathML for formulas, inline SVG for pictures, and no script."""

import re
from importlib.resources import files

from jinja2 import Environment, StrictUndefined
from latex2mathml.converter import convert
from markupsafe import Markup, escape

from proofs_check.language.instances import instance_text
from proofs_check.report import figures, graph, terminal
from proofs_check.running.checking import Data, sides_text
from proofs_check.running.registry import OwnFile, catalogue

_GREEK = {"beta": "β", "delta": "δ", "eps": "ε", "sigma": "σ"}


def _mathematics(formula: str) -> Markup:
    """A user's formula that does not parse is shown as it was typed."""
    try:
        # Few fonts have the glyph that the converter picks for \setminus.
        return Markup(convert(formula, display="block").replace("&#x029F5;", "&#x02216;"))
    except Exception:
        return Markup("<code>{}</code>").format(escape(formula))


def _prose(text: str) -> Markup:
    """A claim's plain-text mathematics with Greek letters, subscripts and powers."""
    html = re.sub(rf"\b({'|'.join(_GREEK)})(?![a-z])", lambda word: _GREEK[word[1]], str(escape(text)))
    for pattern, tag in ((r"\^", "sup"), (r"(?<!\w\w)_", "sub")):
        script = rf"{pattern}(?:\(([^()]*)\)|(\d+|[a-zA-Z]\b))"
        html = re.sub(script, rf"<{tag}>\1\2</{tag}>", html)
    return Markup(html.replace("&lt;=", "≤"))


def page(results: Data, own: OwnFile | None = None) -> str:
    entries = [catalogue(own)[claim["id"]] for claim in results["claims"]]
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters.update(
        mathematics=_mathematics,
        prose=_prose,
        instance=instance_text,
        sides=sides_text,
        margin=terminal.margin_text,
        failure=terminal.failure_text,
    )
    template = environment.from_string(files(__package__).joinpath("page.html").read_text(encoding="utf-8"))
    return template.render(
        run=results,
        verdict=terminal.verdict(results),
        rows=list(zip(entries, results["claims"])),
        status={claim["id"]: claim["status"] for claim in results["claims"]},
        graph=graph.layout(entries),
        node_size=(graph.NODE_WIDTH, graph.NODE_HEIGHT),
        pictures=[(p, Markup(figures.svg(p, f"figure{i}"))) for i, p in enumerate(figures.PICTURES)],
    )

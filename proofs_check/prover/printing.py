"""A term as text for a person. Nothing is proved from this text."""

from proofs_check.prover.terms import BINDERS, Term

_INFIX = {"and": " and ", "or": " or ", "=>": " ⇒ ", "=": " = ", "distinct": " ≠ ", "<=": " ≤ ", "<": " < "}
_INFIX |= {"+": " + ", "-": " − ", "*": "·", "/": "/"}
_STRENGTH = {"=>": 0, "or": 1, "and": 2, "=": 3, "distinct": 3, "<=": 3, "<": 3, "+": 4, "-": 4, "*": 5, "/": 5}
_LETTERS = {"Int": "i", "Real": "s"}


def text(term: Term, bound: tuple[str, ...] = (), context: int = -1) -> str:
    def inner(arg: Term, strength: int = -1) -> str:
        return text(arg, bound, strength)

    if term.op in BINDERS:
        name = f"{_LETTERS.get(str(term.label), 'p')}{len(bound) + 1}"
        body = text(term.args[0], (name, *bound))
        return {"forall": f"(for all {name}: {body})", "exists": f"(for some {name}: {body})"}.get(
            term.op, f"{{{name}: {body}}}"
        )
    if term.op in _INFIX and len(term.args) > 1:
        strength = _STRENGTH[term.op]
        joined = _INFIX[term.op].join(
            inner(arg, strength - (i == 0 and strength > 3)) for i, arg in enumerate(term.args)
        )
        return f"({joined})" if strength <= context else joined
    if term.op == "at":
        return f"{inner(term.args[0])}[{inner(term.args[1])}]"
    if term.op == "to_real":
        return inner(term.args[0], context)
    if term.label == "abs" and term.args:
        return f"|{inner(term.args[0])}|"
    if term.args:
        return f"{term.label or term.op}({', '.join(map(inner, term.args))})"
    return bound[int(term.label)] if term.op == "bound" else str(term.label if term.label != "" else term.op)

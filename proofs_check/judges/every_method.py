"""One shape put to every method in the table that can take it quickly."""

from collections.abc import Iterator

from exactvol import choosing, measure
from exactvol.methods import EXACT, methods_for
from exactvol.results import Measurement
from exactvol.shapes import Shape
from exactvol.simplifying import simplified

# A claim has hundreds of instances. This is compared with estimates, so every machine runs the same methods.
AFFORDABLE_SECONDS = 0.07


def affordable(shape: Shape, gives: str, *settings: object, seconds: float = AFFORDABLE_SECONDS) -> list[str]:
    names = []
    for method in (method for method in methods_for(type(shape)) if method.gives == gives):
        simple = shape if method.literal else simplified(shape)
        if isinstance(simple, Measurement) or (
            method.form.test(simple)
            and choosing.plans(simple, gives, method.name, *settings)[0].cost.seconds <= seconds
        ):
            names.append(method.name)
    return names


def exact_results(shape: Shape) -> Iterator[tuple[str, Measurement]]:
    for name in [*affordable(shape, EXACT), "auto"]:
        yield name, measure(shape, method=name)

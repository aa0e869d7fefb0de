"""An ANALYSIS and its limits, as the engine's search."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from discrim_cli.data.dictionary import Dictionary, Variable
from discrim_cli.engine.criteria import Method
from discrim_cli.engine.selection import Direction, Limit, Search
from discrim_cli.errors import JobError
from discrim_cli.report.model import Document
from discrim_cli.report.names import listed
from discrim_cli.runner.session import Session
from discrim_cli.syntax.discriminant.plan import Analysis
from discrim_cli.syntax.nodes import AllNames, NameRange, Number

TEXTBOOK_F = Limit(1.0)
F_TO_ENTER, F_TO_STAY = Limit(3.84), Limit(2.71)
P_TO_ENTER, P_TO_STAY = Limit(0.05, True), Limit(0.10, True)
# Below this a tolerance is rounding error, and a variable that has it is exactly collinear.
LEAST_TOLERANCE = 1e-10

F_OPTIONS = ("fin", "fout", "pin", "pout")
STEP_OPTIONS = ("maxsteps", *F_OPTIONS, "vin", "stop", "r2in", "r2out")
UNUSED: dict[Direction, tuple[str, ...]] = {
    Direction.STEPWISE: (),
    Direction.FORWARD: ("fout", "pout", "r2out"),
    Direction.BACKWARD: ("fin", "pin", "vin", "r2in"),
    Direction.BEST: STEP_OPTIONS,
}


def resolve_search(
    analysis: Analysis, predictors: Sequence[Variable], dictionary: Dictionary, session: Session
) -> Search:
    entries = _entries(analysis, predictors, dictionary)
    direction = Direction[analysis.direction.word] if analysis.direction else Direction.STEPWISE
    method = _method(analysis, direction)
    _warn_of_unused_options(analysis, method, direction, session.document)
    # Components are uncorrelated, so a low tolerance only shows how well they separate groups.
    usual = 10 * LEAST_TOLERANCE if analysis.reduce else 0.001
    tolerance = max(analysis.tolerance.value, LEAST_TOLERANCE) if analysis.tolerance else usual
    search = Search(entries, method, tolerance, direction=direction)
    if method is Method.DIRECT:
        return search
    if analysis.direction and direction is Direction.BEST:
        size = int(analysis.direction.arguments[0])
        if (forced := len({variable for variable, level in entries if level > 1})) > size:
            cause = f"{forced} variables have a level above 1, and must be in every subset"
            raise JobError(cause, analysis.direction.span, f"Ask for BEST({forced}) or more.")
        return replace(search, size=size)
    to_enter, to_stay = _limits(analysis, direction, session)
    return replace(
        search,
        max_steps=int(analysis.maxsteps.value) if analysis.maxsteps else 2 * len(search.variables),
        to_enter=to_enter,
        to_stay=to_stay,
        least_rao_gain=analysis.vin.value if analysis.vin else 0.0,
        size=int(analysis.stop.value) if analysis.stop else None,
    )


def uses_textbook_limits(analysis: Analysis, session: Session) -> bool:
    named = any(getattr(analysis, option) for option in (*F_OPTIONS, "r2in", "r2out"))
    return not named and session.options.defaults == "textbook"


def _method(analysis: Analysis, direction: Direction) -> Method:
    """The controls that SPSS lacks ask for a search by themselves."""
    if analysis.method is None:
        searches = analysis.direction or analysis.stop or analysis.r2in or analysis.r2out
        return Method.WILKS if searches else Method.DIRECT
    method = Method(analysis.method.word)
    if (
        analysis.direction
        and method is not Method.WILKS
        and (method is Method.DIRECT or direction is Direction.BEST)
    ):
        raise JobError(
            f"DIRECTION={direction.name} does not go with METHOD={method.value}",
            analysis.method.span,
            "Leave out METHOD, or name WILKS.",
        )
    return method


def _entries(
    analysis: Analysis, predictors: Sequence[Variable], dictionary: Dictionary
) -> tuple[tuple[int, int], ...]:
    places = {variable.key: place for place, variable in enumerate(predictors)}
    if not analysis.levels:
        return tuple((place, 1) for place in places.values())
    entries = []
    for variables, level in analysis.levels:
        for item in variables:
            for name in item if isinstance(item, NameRange) else [item]:
                if not isinstance(name, AllNames) and any(
                    each.key not in places for each in dictionary.expand((name,))
                ):
                    raise JobError(
                        f"{name.text} is in ANALYSIS but not in VARIABLES",
                        name.span,
                        "Add it to VARIABLES.",
                    )
        entries += [
            (places[found.key], level) for found in dictionary.expand(variables, predictors)
        ]
    if not any(level for _, level in entries):
        raise JobError(
            "every variable of this ANALYSIS has level 0, so none can enter",
            analysis.span,
            "Give at least one a level from 1 to 99.",
        )
    return tuple(dict.fromkeys(entries))


def _warn_of_unused_options(
    analysis: Analysis, method: Method, direction: Direction, document: Document
) -> None:
    is_direct = method is Method.DIRECT
    options = STEP_OPTIONS if is_direct else UNUSED[direction]
    unused = [option.upper() for option in options if getattr(analysis, option)]
    if is_direct and any(level > 1 for _, level in analysis.levels):
        unused.append("inclusion levels")
    if unused and is_direct:
        document.warn(
            f"direct entry takes all variables at once, and makes no use of {listed(unused)}",
            analysis.span,
            "For steps, add /METHOD=WILKS or another stepwise method.",
        )
    elif unused:
        document.warn(f"DIRECTION={direction.name} makes no use of {listed(unused)}", analysis.span)
    elif analysis.vin and method is not Method.RAO:
        text = f"VIN has no effect on METHOD={method.value}"
        document.warn(text, analysis.vin.span, "It is a limit for METHOD=RAO.")


def _limits(analysis: Analysis, direction: Direction, session: Session) -> tuple[Limit, Limit]:
    if uses_textbook_limits(analysis, session):
        return TEXTBOOK_F, TEXTBOOK_F
    enter, stay = _limit(analysis.pin, analysis.fin), _limit(analysis.pout, analysis.fout)
    r2_in, r2_out = analysis.r2in or analysis.r2out, analysis.r2out or analysis.r2in
    if r2_in and not (enter or stay):
        enter = stay = Limit(0.0)
    enter = enter or (P_TO_ENTER if analysis.pout else F_TO_ENTER)
    stay = stay or (P_TO_STAY if analysis.pin else F_TO_STAY)
    if r2_in and r2_out:
        enter, stay = enter._replace(r_squared=r2_in.value), stay._replace(r_squared=r2_out.value)
    if direction is Direction.STEPWISE:
        stay = _no_stricter(stay, enter, analysis, session.document)
    return enter, stay


def _no_stricter(stay: Limit, enter: Limit, analysis: Analysis, document: Document) -> Limit:
    def warn(kind: str, before: float, after: float) -> None:
        named = getattr(analysis, f"{kind.lower()}out") or getattr(analysis, f"{kind.lower()}in")
        document.warn(
            f"{kind}OUT is {'raised' if after > before else 'lowered'} from {before:g} to"
            f" {after:g}, the value of {kind}IN",
            named.span,
            "Otherwise a variable could enter and leave by turns.",
        )

    stricter = stay.value < enter.value if stay.is_probability else stay.value > enter.value
    if stricter and stay.is_probability == enter.is_probability:
        warn("P" if stay.is_probability else "F", stay.value, enter.value)
        stay = stay._replace(value=enter.value)
    if stay.r_squared > enter.r_squared:
        warn("R2", stay.r_squared, enter.r_squared)
        stay = stay._replace(r_squared=enter.r_squared)
    return stay


def _limit(probability: Number | None, f: Number | None) -> Limit | None:
    if probability:
        return Limit(probability.value, True)
    return Limit(f.value) if f else None

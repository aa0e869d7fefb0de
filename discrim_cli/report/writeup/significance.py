"""The paragraphs that test: the functions, and any contrasts and factorial effects."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from discrim_cli.engine.contrasts import ContrastTests, per_test_alpha
from discrim_cli.engine.significance import ChiSquareTest, FTest, WilksTest
from discrim_cli.report.verdict import ALPHA, SoundTest
from discrim_cli.report.writeup import apa
from discrim_cli.report.writeup.apa import Phrase, say, series
from discrim_cli.report.writeup.findings import UNEQUAL, DraftFindings
from discrim_cli.report.writeup.meaning import described_count

MOST_TESTS = 3  # that are quoted of each kind


def significance(findings: DraftFindings) -> Iterator[str | Phrase]:
    verdict, roots = findings.verdict, findings.model.unrotated.roots
    if verdict.test and verdict.test.is_too_close and not findings.doubt:
        yield say(
            "The result of {}, {}, was too close to α for {} permutations to settle it, so no"
            " difference is claimed.",
            verdict.test.name,
            apa.probability(verdict.test.sig),
            apa.count(verdict.test.permutations),
        )
    elif verdict.test is None or verdict.separates is None:
        reason = findings.doubt or findings.obstacle or "there were too few cases"
        yield say("No sound test was made, as {}, so no difference is claimed.", reason)
    else:
        yield from _overall(findings, verdict.test)
    if not findings.interpreted:
        yield "No function is therefore interpreted."
        return
    if len(roots.values) > 1:
        yield from _later(findings)
        described = described_count(findings)
        yield say(
            "Function{} {} carried {} of the variance between groups.",
            "s" * (described > 1),
            series(str(k + 1) for k in range(described)),
            series(map(apa.whole_percent, roots.percent[:described])),
        )
    if findings.model.rotation:
        yield "The functions are described before their rotation."


def _overall(findings: DraftFindings, test: SoundTest) -> Iterator[str | Phrase]:
    assert findings.roots
    count, separates = len(findings.roots.values), bool(findings.verdict.separates)
    figures = apa.tested(test.f) if test.f else apa.probability(test.sig)
    if not findings.obstacle:
        figures = _with_lambda(findings.roots.lambdas[0], figures)
    subject = f"Taken together, the {apa.spelled(count, 'discriminant function')}"
    yield _claim(subject if count > 1 else "The one discriminant function", separates, figures)
    chi_square, aside = _bartlett(findings, 0), say("")
    agrees = (chi_square.sig < ALPHA) == separates and not np.isnan(chi_square.sig)
    if findings.obstacle == UNEQUAL and agrees:
        usual = _with_lambda(findings.roots.lambdas[0], apa.tested(chi_square))
        aside = say(", as {}; the usual test agreed, {}", UNEQUAL, usual)
    elif findings.doubt:
        aside = say(", which is if anything too liberal, as {}", findings.doubt)
    elif test.f and findings.model.recipe.make_rule.kind.shrinks:
        aside = say(", with the covariance matrix not shrunken")
    elif findings.obstacle:
        aside = say("; the usual χ² does not hold, as {}", findings.obstacle)
    elif agrees:
        aside = say("; Bartlett's approximation gave {}", apa.tested(chi_square))
    # The name of a test may end in the reason for it, which the obstacle gives again.
    yield say("This rests on {}{}.", test.name.partition(", as ")[0], aside)


def _later(findings: DraftFindings) -> Iterator[str | Phrase]:
    assert findings.roots
    count, passed = len(findings.roots.values), findings.interpreted
    if findings.obstacle not in ("", UNEQUAL):
        yield "No test of the later functions allows for that, so none is claimed to be real."
        return
    quoted = range(1, min(count, passed + 1))
    for k in quoted if len(quoted) < MOST_TESTS else quoted[-2:]:
        span = f"Functions {k + 1} {'and' if k == count - 2 else 'to'} {count}"
        rest = f"Function {count}" if k == count - 1 else span
        removed = "Function 1" if k == 1 else f"the first {apa.spelled(k, 'function')}"
        test: FTest | ChiSquareTest = _bartlett(findings, k)
        if (test.sig < ALPHA) != (k < passed):  # the χ² is too liberal in a small sample
            test = findings.later_test(k)
        figures = _with_lambda(findings.roots.lambdas[k], apa.tested(test))
        subject = f"With {removed} removed, {rest}"
        if findings.obstacle:
            yield say("{} gave {}, by a test that takes the spread to be equal.", subject, figures)
        else:
            yield _claim(subject, k < passed, figures)


def _bartlett(findings: DraftFindings, k: int) -> ChiSquareTest:
    assert findings.roots
    tests = findings.roots.tests
    return ChiSquareTest(tests.statistic[k], tests.df[k])


def _with_lambda(value: float, test: Phrase) -> Phrase:
    return say("Wilks' Λ {}, {}", apa.equal_to(value), test)


def _claim(subject: str, holds: bool, figures: Phrase) -> Phrase:
    verb = "separated" if holds else "did not separate"
    return say("{} {} the groups significantly, {}.", subject, verb, figures)


def comparisons(findings: DraftFindings) -> Iterator[str | Phrase]:
    effects, contrasts = findings.effects, findings.contrasts
    kinds = ["factorial effects"] * bool(effects) + ["contrasts"] * bool(contrasts)
    if not kinds:
        return
    if findings.obstacle not in ("", UNEQUAL):
        yield say("The usual tests of {} do not hold here, and are not reported.", series(kinds))
        return
    judges = bool(findings.verdict.separates) and not findings.obstacle
    tests = {f"effect of {label}": wilks for label, wilks in effects.items()}
    if len(effects) > MOST_TESTS:
        yield _counted("factorial effects", effects, judges)
    else:
        yield from (_comparison(label, wilks, judges) for label, wilks in tests.items())
    if len(contrasts) > MOST_TESTS:
        yield _counted("contrasts", {name: each.wilks for name, each in contrasts.items()}, judges)
    else:
        for label, contrast in contrasts.items():
            yield _comparison(f"contrast “{label}”", contrast.wilks, judges)
            if judges and contrast.wilks.f.sig < ALPHA and contrast.wilks.variables > 1:
                yield _unique(findings, contrast)
    if findings.obstacle:
        yield "Such tests take the groups' spread to be equal, so they are only a guide."
    elif not judges:
        yield "As the groups were not shown to differ overall, no claim rests on this."


def _comparison(subject: str, wilks: WilksTest, judges: bool) -> Phrase:
    verb = "was significant," if wilks.f.sig < ALPHA else "was not significant,"
    figures = _with_lambda(wilks.value, apa.tested(wilks.f))
    return say("The {} {} {}.", subject, verb if judges else "gave", figures)


def _counted(kind: str, tests: Mapping[str, WilksTest], judges: bool) -> Phrase:
    passed = [f"“{label}”" for label, wilks in tests.items() if wilks.f.sig < ALPHA]
    return say(
        "Of the {} {}, {} {} α = .05, unadjusted for their number{}.",
        apa.count(len(tests)),
        kind,
        apa.count(len(passed)) if passed else "none",
        ("were" if passed[1:] else "was") + " significant at" if judges else "fell below",
        say(": {}", series(passed)) if 0 < len(passed) <= MOST_TESTS + 1 else "",
    )


def _unique(findings: DraftFindings, contrast: ContrastTests) -> Phrase:
    names, tests = (
        findings.searched_names.of(findings.searched.selection.variables),
        contrast.to_remove,
    )
    alpha = per_test_alpha(ALPHA, len(names))
    passed = np.flatnonzero(tests.sig < alpha)
    held = apa.abridged([names[i] for i in passed], MOST_TESTS + 1) if len(passed) else None
    if 0 < len(passed) <= 2:
        figures = (apa.tested(FTest(tests.statistic[i], 1, tests.df2[i])) for i in passed)
        held = apa.joined(
            (say("{}, {}", names[i], f) for i, f in zip(passed, figures)), "; and for "
        )
    return say(
        "Adjusted for the others, at α = {} for each, it held for {}.",
        apa.bounded(alpha, 3 if alpha >= 0.005 else 5),
        held or "no single one",
    )

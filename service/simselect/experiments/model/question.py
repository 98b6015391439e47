"""From a user's settings to the core's question, refusing what is not supported."""

from dataclasses import replace

from simselect.contract import limits
from simselect.contract.errors import Invalid
from simselect.contract.settings import Settings
from simselect.core.procedures import PROCEDURES
from simselect.core.question import Limit, Question, Statement
from simselect.experiments.model.statements import Statements


def _limits(settings: Settings) -> list[tuple[str, Limit]]:
    return [
        (constraint.output, Limit(sign, bound, constraint.tolerance))
        for constraint in settings.constraints
        for sign, bound in ((-1.0, constraint.max), (1.0, constraint.min))
        if bound is not None
    ]


def outputs_of(settings: Settings) -> list[str]:
    """The outputs in the order the core keeps them."""
    return [settings.objective or "value", *(name for name, _ in _limits(settings))]


def _statements(settings: Settings, statements: Statements) -> tuple[Statement, ...]:
    objective, *rest = map(statements.of, outputs_of(settings))
    if settings.goal == "minimize":
        objective = Statement(-objective.high, -objective.low, objective.exact)
    return (objective, *rest) if any(each.proves for each in (objective, *rest)) else ()


def question_of(settings: Settings, statements: Statements | None = None) -> Question:
    """With the `statements` that still hold; by default, all."""
    question = Question(
        initial_samples=settings.initial_samples or 2,
        indifference=settings.indifference,
        confidence=settings.stop.confidence if settings.stop else None,
        student=settings.tails == "student",
        select=settings.select,
        limits=tuple(limit for _, limit in _limits(settings)),
        statements=_statements(settings, statements or Statements(settings.outputs)),
    )
    return replace(
        question,
        initial_samples=1 if question.deterministic else question.initial_samples,
        paired=settings.common_random_numbers and not question.stated[0].exact,
    )


def needs_paths(settings: Settings) -> bool:
    return settings.common_random_numbers or PROCEDURES[settings.procedure].needs_paths


def check(settings: Settings, designs: int) -> None:
    stop = settings.stop
    if settings.constraints and not settings.objective:
        raise Invalid("required with constraints: name the output to optimise", "objective")
    if stop and stop.confidence and not settings.indifference:
        raise Invalid(
            "must be above 0 with stop.confidence: give the smallest difference that matters",
            "indifference",
        )
    if stop and stop.aeoc_b and settings.constraints:
        raise Invalid("a broken constraint has no expected loss; use confidence", "stop.aeoc_b")
    if settings.search and settings.select > limits.SEARCH_SELECT:
        raise Invalid(f"a search selects at most {limits.SEARCH_SELECT}", "select")
    if settings.search and len(settings.constraints) > limits.SEARCH_CONSTRAINTS:
        raise Invalid(f"a search takes at most {limits.SEARCH_CONSTRAINTS}", "constraints")
    if settings.select >= designs and not settings.space:
        raise Invalid(f"must be less than the {designs} designs", "select")
    if settings.select * designs > limits.COMPARISONS and not settings.space:
        raise Invalid(f"times the designs is over {limits.COMPARISONS}; select fewer", "select")
    if settings.procedure == "kn" and designs > limits.KN_DESIGNS and not settings.search:
        raise Invalid(
            f"kn compares all pairs and takes at most {limits.KN_DESIGNS} designs; use auto",
            "procedure",
        )
    if reason := PROCEDURES[settings.procedure].objection(question_of(settings)):
        raise Invalid(f"{settings.procedure} {reason}", "procedure")

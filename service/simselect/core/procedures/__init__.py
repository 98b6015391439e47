"""The procedures, by the name users give them."""

from simselect.core.procedures.aoap import Aoap
from simselect.core.procedures.auto import Auto
from simselect.core.procedures.base import Procedure
from simselect.core.procedures.equal import Equal
from simselect.core.procedures.kn import Kn, ProvedKn
from simselect.core.procedures.myopic import AeocB, ApcsB, ApcsS
from simselect.core.procedures.ocba import Ocba
from simselect.core.question import Question

PROCEDURES: dict[str, type[Procedure]] = {
    "auto": Auto,
    "apcs-b": ApcsB,
    "aeoc-b": AeocB,
    "apcs-s": ApcsS,
    "ocba": Ocba,
    "equal": Equal,
    "aoap": Aoap,
    "kn": Kn,
}


def build(name: str, question: Question) -> Procedure:
    return ProvedKn(question) if name == "kn" and question.proved else PROCEDURES[name](question)

"""What the /SAVE of a procedure that is not run would have called its variables."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from discrim_cli.syntax.tokens import PlacedToken, abbreviates

# The keywords that make one variable each, and how its name begins if the job gives none.
_STEMS = {
    "REGRESSION": "PRED:PRE RESID:RES ZPRED:ZPR ZRESID:ZRE SRESID:SRE SDRESID:SDR DRESID:DRE"
    " ADJPRED:ADJ SEPRED:SEP MAHAL:MAH COOK:COO LEVER:LEV DFFIT:DFF SDFIT:SDF COVRATIO:COV",
    "LOGISTIC REGRESSION": "PRED:PRE PGROUP:PGR RESID:RES LRESID:LRE SRESID:SRE ZRESID:ZRE DEV:DEV"
    " COOK:COO LEVER:LEV",
    "QUICK CLUSTER": "CLUSTER:QCL DISTANCE:QCL",
}
_STEMS["UNIANOVA"] = "PRED:PRE RESID:RES ZRESID:ZRE SRESID:SRE DRESID:DRE COOK:COO LEVER:LEV"

# Every procedure's own names. One too many only makes a variable unknown that need not be.
_NUMBERED = (
    "ACP ADJ APP CLU COO COV CUM DEV DFB DFF DFFIXP DFPRED DRE ERR EST FAC FIT FXPRED HAZ LCL LEV"
    " LICI LMCI LML LRE MAH OBS OBSCO PCP PGR PR PRE PRED QCL RES RESID SDB SDF SDR SE SEFIXP SEP"
    " SEPRED SRE SUR TRA TSC UCL UICI UMCI WPR WRE XBE ZPR ZRE"
)
_IN_WORDS = (
    "Anomaly CIMean CooksDistance DevianceResidual KNN_ Leverage LikelihoodResidual MeanPredicted"
    " MLP_ NodeID PearsonResidual Peer Predicted RBF_ Reason Residual SampleAssignment StdDeviance"
    " StdPearson XBPredicted XBStandardError"
)
_OWN_NAMES = rf"({'|'.join(_NUMBERED.split())})\d*(_\d+)+|({'|'.join(_IN_WORDS.split())})\w*"


class SavedNames(NamedTuple):
    names: tuple[str, ...] = ()  # one that ends in _ takes the first free number
    others: str = ""  # a pattern for the names of any further variables


def save_subcommands(tokens: Sequence[PlacedToken]) -> list[list[PlacedToken]]:
    """What follows each /SAVE. A slash may be missing before one that has its equals sign."""
    words = ["", *tokens, ""]
    starts = (
        at
        for at, (before, word, after) in enumerate(zip(words, tokens, words[2:]), 1)
        if (before == "/" and abbreviates(word, "SAVE")) or (word.upper(), after) == ("SAVE", "=")
    )
    return [list(takewhile(lambda token: token != "/", tokens[at:])) for at in starts]


def saved_names(procedure: str, saves: Sequence[Sequence[PlacedToken]]) -> SavedNames:
    if len(saves) == 1 and (names := _exact_names(procedure, saves[0])):
        return SavedNames(names)
    given = [
        token
        for save in saves
        for before, token in pairwise(save)
        if token.type == "NAME" and (before.type == "NUMBER" or before.upper() in ("(", "ALL", ","))
    ]
    given += [token for save in saves for sign, token in pairwise(save[1:]) if sign == "="]
    roots = (rf"{re.escape(name)}[\d_]*" for name in given if name.upper() != "ALL")
    return SavedNames((), "|".join([_OWN_NAMES, *roots]))


def _exact_names(procedure: str, save: Sequence[PlacedToken]) -> tuple[str, ...]:
    stems = dict(pair.split(":") for pair in _STEMS.get(procedure, "").split())
    text = " ".join(token for token in save if token not in ("=", ","))
    names = []
    for word, given in re.findall(r"(\S+)(?: \( (\S+) \))?", text):
        if not (keyword := next((each for each in stems if abbreviates(word, each)), None)):
            return ()
        names.append(given or f"{stems[keyword]}_")
    return tuple(names)

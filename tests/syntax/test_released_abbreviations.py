"""A new keyword of DISCRIMINANT takes no abbreviation from one that jobs already use.

If it would, give it a lower priority, as grammar/lexicon.lark describes.
"""

import pytest

from discrim_cli.errors import Span
from discrim_cli.syntax.grammars import load_grammar
from discrim_cli.syntax.parser import CommandParser
from discrim_cli.syntax.tokens import scan_text

SUBCOMMANDS = """
    GROUPS=g VARIABLES=x SELECT=s(1) MISSING=INCLUDE HISTORY CLASSIFY STATISTICS PLOT ROTATE
    MATRIX=IN(*) OPTIONS=1 VALIDATE WRITEUP ANALYSIS=x METHOD=RAO TOLERANCE=1 MAXSTEPS=1 FIN=1
    FOUT=1 PIN=1 POUT=1 VIN=1 STOP=1 R2IN=1 R2OUT=1 THRESHOLD=1 FUNCTIONS=1 PRIORS=SIZE SAVE=CLASS
    OUTFILE=MODEL(m) CONTRAST=EACH DIRECTION=FORWARD RULE=LINEAR COSTS=1
"""
# What may follow each opening. A keyword joins its list once it is released.
RELEASED = {
    "/": SUBCOMMANDS,
    "STATISTICS=": """
        MEAN STDDEV UNIVF COV CORR FPAIR BOXM GCOV TCOV RAW COEFF TABLE CROSSVALID ALL MANOVA
        EFFECT DISTANCE MATRICES STRUCTURE IMPORTANCE CHANCE IMPROVEMENT OUTLIERS NORMALITY EXTRA
    """,
    "RULE=": "LINEAR QUADRATIC LEASTSQUARES REGULARIZED NEIGHBORS KERNEL PREDICTIVE",
    "VALIDATE=": "LOO KFOLD HOLDOUT BOOTSTRAP PERMUTATION SEED",
    "METHOD=": "DIRECT WILKS MAHAL MAXMINF MINRESID RAO",
    "DIRECTION=": "STEPWISE FORWARD BACKWARD BEST(2)",
    "CLASSIFY=": "NONMISSING UNSELECTED UNCLASSIFIED POOLED SEPARATE MEANSUB",
    "PLOT=": "COMBINED SEPARATE MAP CASES ALL",
    "HISTORY=": "STEP NONE END NOSTEP NOEND",
    "ROTATE=": "NONE COEFF STRUCTURE",
    "MISSING=": "EXCLUDE INCLUDE",
    "PRIORS=": "EQUAL SIZE",
}


def parsed(text):
    span = Span("job")
    grammar = load_grammar("discriminant", ("discriminant",))
    return CommandParser(grammar, "discriminant", "DISCRIMINANT", span).parse(scan_text(text, span))


@pytest.mark.parametrize("opening", RELEASED)
def test_each_abbreviation_that_had_one_meaning_keeps_it(opening):
    uses = {scan_text(use, Span("job"))[0]: use for use in RELEASED[opening].split()}
    for keyword, use in uses.items():
        for short in (keyword[:length] for length in range(3, len(keyword))):
            if sum(other.startswith(short) for other in uses) == 1:
                assert parsed(opening + use.replace(keyword, short, 1)) == parsed(opening + use)

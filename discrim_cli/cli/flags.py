"""The command line's arguments, and its help."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Sequence
from typing import NoReturn

from discrim_cli.cli.figure_flags import add_figure_flags, check_figure_flags
from discrim_cli.errors import JobError, did_you_mean
from discrim_cli.render.formats import FORMATS, STREAM_FORMATS
from discrim_cli.version import __version__

_USAGE = """\
discrim JOB [DATA ...] [options]
       discrim DATA --groups NAME [options]
       discrim --describe DATA [options]
       discrim -e SYNTAX [DATA] [options]
       discrim --apply MODEL DATA [options]"""

_EXAMPLES = """\
examples:
  discrim data.csv --groups species
  discrim job.sps data.csv
  discrim job.sps data.csv -o report.html -o report.docx
  discrim job.sps data.sav --cases scored.xlsx
  discrim job.sps site*.csv -o '{}.html'
  cat data.csv | discrim job.sps - --format json
  discrim -e 'DISCRIMINANT GROUPS=g(1,3) /VARIABLES=a TO d.' data.csv
  discrim --apply model.json new.csv > scored.csv

exit codes:
  0  every analysis was done
  1  the data, an analysis or a skipped command failed; what could be done is still reported
  2  the command line or the job is wrong; nothing ran"""

_REFINEMENTS = ("variables", "subjects", "id", "positive", "print_job")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise JobError(message.removeprefix("argument "), remedy="See discrim --help.")


def parse_flags(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = _parser()
    flags, unknown = parser.parse_known_intermixed_args(argv)
    if unknown and unknown[0].startswith("-"):
        flag = unknown[0].partition("=")[0]
        known = [word for word in parser.format_help().split() if word.startswith("--")]
        remedy = did_you_mean(flag, known) or "See discrim --help."
        raise JobError(f"there is no option {flag}", remedy=remedy)
    flags.files += unknown
    if flags.apply is not None or flags.describe or flags.groups is not None or flags.execute:
        flags.job, flags.files = None, [flags.job] * (flags.job is not None) + flags.files
    flags.data, flags.piped_job = next(iter(flags.files), None), None
    if flags.readiness and flags.apply is None:
        parser.error(f"{flags.readiness} says how --apply is to take its data")
    if flags.apply is not None:
        _settle_apply(parser, flags)
    elif flags.describe or flags.groups is not None:
        _settle_without_job(parser, flags)
    elif flags.job is None and not flags.execute:
        parser.error("name a job file, or a data file with --groups, or give syntax with -e")
    for name in _REFINEMENTS:
        if flags.groups is None and getattr(flags, name) not in (None, False, []):
            parser.error(f"--{name.replace('_', '-')} refines --groups, which takes a job's place")
    others = flags.files if flags.execute else flags.files[1:]
    if jobs := [name for name in others if name.lower().endswith(".sps")]:
        parser.error(f"{jobs[0]} is one job too many: discrim takes a job, and then data files")
    if flags.job == flags.data == "-":
        parser.error("the job and the data cannot both come from standard input")
    if flags.cases == "-" and flags.format:
        parser.error("--cases - takes the report's place, so --format has no use; -o writes it")
    if flags.typicality and flags.apply is None:
        parser.error("--typicality goes with --apply; in a job, write /STATISTICS=TYPICALITY")
    check_figure_flags(parser, flags)
    return flags


def _settle_without_job(parser: argparse.ArgumentParser, flags: argparse.Namespace) -> None:
    flag = "--describe" if flags.describe else "--groups"
    if flags.data is None or flags.execute or flags.data.lower().endswith(".sps"):
        parser.error(f"{flag} takes data, and no job")
    if flags.describe or flags.print_job:
        others = ("groups",) if flags.describe else ("output", "format")
        flag = flag if flags.describe else "--print-job"
        for name in ("cases", "figures", "check", *others):
            if getattr(flags, name):
                parser.error(f"{flag} analyses nothing, so --{name} has no use")


def _settle_apply(parser: argparse.ArgumentParser, flags: argparse.Namespace) -> None:
    for name in ("execute", "check", "output", "format", "figures", "groups", "describe"):
        if getattr(flags, name):
            parser.error(
                f"--apply runs no job and makes no report, so --{name} has no use"
                + ("; --cases names the file to write" if name == "output" else "")
            )
    if flags.data is None:
        parser.error("--apply takes a model and a data file")
    flags.cases = "-" if flags.cases is None else flags.cases


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="discrim",
        usage=_USAGE,
        description="Run the DISCRIMINANT commands of an SPSS job, and print their tables.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    _add_job_flags(parser)
    _add_flags_without_syntax(parser)
    _add_report_flags(parser)
    add_figure_flags(parser)
    _add_case_flags(parser)
    _add_data_flags(parser)
    return parser


def _add_job_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("job", nargs="?", metavar="JOB", help="a file of SPSS syntax; - is standard input")
    add(
        "files",
        nargs="*",
        metavar="DATA",
        help="the data, in place of the first file that the job names; - is standard input. "
        "With several, the job runs on each, and {} in an output's name is the file's",
    )
    add(
        "-e",
        "--execute",
        action="append",
        metavar="SYNTAX",
        help="a command to run, in place of a job file; repeatable",
    )
    add(
        "--apply",
        metavar="MODEL",
        help="in place of a job, score the data by a model that /OUTFILE=MODEL('name.json') wrote",
    )
    readiness = parser.add_mutually_exclusive_group().add_argument
    for flag, meaning in [
        ("--raw", "repeat the changes that the model's job made to variables in place"),
        ("--prepared", "the data has those changes already"),
    ]:
        text = f"with --apply: {meaning}"
        readiness(flag, action="store_const", const=flag, dest="readiness", help=text)
    add("--check", action="store_true", help="check the job and its variables; analyse nothing")
    add(
        "--keep-going",
        action="store_true",
        help="as SPSS does, report and skip each faulty or unsupported command, and run the rest",
    )
    add(
        "--spss-draws",
        action="store_true",
        help="draw the random numbers that SPSS draws from the same seed, or refuse",
    )
    add(
        "--defaults",
        choices=["textbook", "current"],
        default="textbook",
        help="the stepwise limits for a job that names none: the textbook's (default), "
        "or current SPSS's",
    )
    add("--version", action="version", version=f"discrim {__version__}")


def _add_flags_without_syntax(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("without syntax; columns are spelt as in the file").add_argument
    add("--describe", action="store_true", help="list the data's variables; analyse nothing")
    add("--groups", metavar="NAME", help="write and run a job that tells these groups apart")
    add(
        "--variables",
        action="append",
        default=[],
        metavar="A,B",
        help="the predictors (default: every column of measurements)",
    )
    add("--subjects", metavar="NAME", help="cases that share its value are one animal or patient")
    add("--id", metavar="NAME", help="the column that labels the cases")
    add(
        "--positive", metavar="GROUP", help="the group to be detected: adds its sensitivity and ROC"
    )
    add("--print-job", action="store_true", help="print the job, and do not run it")


def _add_report_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the report").add_argument
    extensions = ", ".join(end for format in FORMATS.values() for end in format.extensions)
    add(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help=f"write it to a file ({extensions}); repeatable",
    )
    add("--format", choices=STREAM_FORMATS, help="its format on standard output (default: text)")
    add("--width", type=_whole(40, 10_000), metavar="N", help="the width of a page of text")
    add("--decimals", type=_whole(0, 15), metavar="N", help="the decimals of each statistic")
    add("--ascii", action="store_true", help="draw tables with ASCII characters only")
    add(
        "--color",
        choices=["auto", "always", "never"],
        default="auto",
        help="auto: on a terminal, unless NO_COLOR is set",
    )


def _add_case_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the cases").add_argument
    add(
        "--cases",
        metavar="FILE",
        help="write them with their predicted groups, scores and probabilities (.csv, .tsv, "
        ".csv.gz, .sav, .dta, .xlsx, .parquet); - is CSV on standard output, and no report",
    )
    add(
        "--probs-by-group",
        action="store_true",
        help="name each probability for its group, as P_setosa",
    )
    add(
        "--typicality",
        action="store_true",
        help="with --apply, add how typical each case is of each group",
    )
    add(
        "--no-formula-guard",
        action="store_false",
        dest="formula_guard",
        help="in written CSV, put no apostrophe before text that a spreadsheet would run",
    )


def _add_data_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the data, where detection is not enough").add_argument
    add("--encoding", type=_encoding, metavar="NAME", help="such as utf-8 or windows-1252")
    add("--delimiter", type=_delimiter, metavar="CHAR", help="between values; 'tab' is a tab")
    add("--decimal", choices=[".", ","], metavar="CHAR", help="the decimal mark: . or ,")
    add("--sheet", metavar="NAME", help="the sheet of a workbook, by name or number")
    add(
        "--na",
        action="append",
        default=[],
        metavar="TEXT",
        help="one more spelling of a missing value; repeatable",
    )


def _whole(low: int, high: int) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        if not (text.isdecimal() and low <= int(text) <= high):
            raise argparse.ArgumentTypeError(f"{text} is not a whole number from {low} to {high}")
        return int(text)

    return whole_number


def _encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise argparse.ArgumentTypeError(f"there is no encoding {name}") from None
    return name


def _delimiter(text: str) -> str:
    character = {"tab": "\t", "\\t": "\t", "space": " "}.get(text.lower(), text)
    if len(character) != 1 or not character.isascii() or character in '"\r\n':
        raise argparse.ArgumentTypeError("give one character, such as ; or |, or the word tab")
    return character

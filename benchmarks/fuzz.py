"""Coverage-guided fuzzing of everything that reads a user's text. Needs atheris.

python benchmarks/fuzz.py {parser,job,data_list,table,typed,model} [--seconds N] [--keep FOLDER]

A finding is a traceback, a warning, an error without a place, or an input that outruns the caps.
The smallest input of each kind is kept in FOLDER/findings, and the exit code is then 1.
An input that kills the process stays in FOLDER/scratch.
"""

import argparse
import ast
import gc
import gzip
import io
import os
import pkgutil
import random
import re
import resource
import signal
import sys
import tempfile
import time
import traceback
import warnings
from contextlib import redirect_stderr, redirect_stdout, suppress
from importlib import import_module
from pathlib import Path, PureWindowsPath
from types import FunctionType

import atheris

ROOT = Path(__file__).resolve().parent.parent
CPU_SECONDS = 4  # for one input
MEMORY = 4 << 30  # bytes of address space
LONGEST_INPUT = 6000

EXTREMES = "0 1 2 3 -1 .5 1e-300 1e308 -1e308 1e999 99 32768 2147483648 99999999999999999999"
MARKS = [*"()/=,.'\"*+-;|\t\r\n\0", ".\n", "''", "é", "²", "٣", "\ufeff", "null", "[]", "{}", "NA"]
WORD = re.compile(r"[\w!$#@]+(?:\.\d+)?|\s+|.", re.S)
RESAMPLING = re.compile(rb"\b((?:BOO|PER|KFO)\w*)\s*(\([^)]*\))?", re.I)
ANALYSIS = "DISCRIMINANT GROUPS=g(1,3) /VARIABLES=a b c"
COLUMNS = "id a b c d x y z x1 x2 x3 bill_length_mm bill_depth_mm flipper_length_mm body_mass_g"
STRAINS = [  # their numbers are there to be made extreme
    "COMPUTE a = a * 2 + 1.",
    "IF $CASENUM = 5 b = 9.",
    "COMPUTE w = w * 2.\nWEIGHT BY w.",
    "COMPUTE w = 1 + (g = 1) * 2.\nWEIGHT BY w.",
    "COMPUTE c = g + c * 1.",
    "COMPUTE c = a + b + c * 1.",
    "N OF CASES 7.",
    "SELECT IF g > 1 OR $CASENUM < 5.",
    "SPLIT FILE BY w.",
]
REBUILDINGS = [
    "SORT CASES h w.\nMATCH FILES /FILE=* /IN=p /BY h w /FIRST=f /LAST=l /DROP=x.",
    "MATCH FILES /FILE=* /RENAME=(s=t) /FILE='data.csv' /RENAME=(a b=p q) /KEEP=g a TO c p t.",
    "SORT CASES g.\nAGGREGATE OUTFILE='m.sav' /BREAK=g /m n=MEAN(a b) /t=FIRST(s).\n"
    "MATCH FILES /FILE=* /TABLE='m.sav' /BY g.",
    "DATASET COPY old.\nSELECT IF w > 1.\nADD FILES /FILE=* /FILE=old /RENAME=(s sex=sex s) /IN=p.",
    "WEIGHT BY w.\nAGGREGATE OUTFILE=* MODE=ADDVARIABLES OVERWRITE=YES /BREAK=h s /a=MEDIAN(x)"
    " /p=PIN(a,4,6) /q=SD.(b) /n=N.",
    "AGGREGATE OUTFILE=* /MISSING=COLUMNWISE /BREAK=g year (D) /a b c=MAX(a b c) /n=NMISS(s).",
    "VARSTOCASES /MAKE p FROM x1 TO x3 /MAKE q FROM s sex a /INDEX=i(3) /COUNT=n /NULL=DROP.",
    "COMPUTE n = TRUNC(($CASENUM - 1) / 2).\nCASESTOVARS /ID=n /INDEX=sex h /VIND /COUNT=m.",
    "SORT CASES g h.\nCASESTOVARS /ID=g h /GROUPBY=INDEX.\nRENAME VARIABLES (a.1 b.2 c.3=a b c).",
    "SPLIT FILE BY h.\nSHIFT VALUES VARIABLE=a RESULT=p LAG=1 /VARIABLE=s RESULT=q SHIFT=2.",
    "SPSSINC CREATE DUMMIES VARIABLE=w s ROOTNAME1=p q /OPTIONS ORDER=D MACRONAME1='!p !q'.\n"
    "COUNT c = !p q_5 (1).",
    "VECTOR v=a TO d /t(3,A2).\nLOOP #i=1 TO 3 BY 1 IF a > 2.\nCOMPUTE v(#i)=v(#i+1)*2.\n"
    "IF (v(w) > 5) t(#i)=s.\nEND LOOP.",
    "SET MXLOOPS=9.\nLOOP.\nCOMPUTE a=a+1.\nDO IF a > 8.\nBREAK.\nEND IF.\nEND LOOP IF b > 6.",
    "DEFINE !m (!POS !TOKENS(1) /!POS !CMDEND) !LET !t=!BLANKS(2) !DO !v !IN (!TAIL(!2))\n"
    "!DO !i=1 !TO 3 !BY 2 !IF (!i !NE 1 !AND !LENGTH(!t) > 0) !THEN\n"
    "COMPUTE !CONCAT(!v,!i)=!SUBSTR(!v,1,1)*!1.\n!ELSE !BREAK !IFEND !DOEND !DOEND !ENDDEFINE.\n"
    "!m -2 a b c.",
]
LAYOUTS = [
    "FREE /a b",
    "FREE (';') /a (COMMA8.2) s (A4)",
    "LIST /a b (F8.2) s (A3)",
    "LIST (',' TAB) SKIP=1 /a (DOLLAR8) b (PCT4) c (DOT6)",
    "LIST /a (DATE11) b (TIME8) c (DATETIME20) d (ADATE10)",
    "FIXED /a 1-3 b 4-9 (2) s 10-12 (A)",
    "FIXED RECORDS=2 /1 a b (2F3.1) /2 c 1-8 (EDATE) d 9-14 (E)",
]
LINES = [
    "1 2 ab\n3.5 -4e2 'c d'\n",
    '1,234.5;"x"\n.;y\n',
    "a,b,c\n$1,5%\t1.234\n",
    "1-JAN-2020 10:30:05 '2-Feb-1999 10:00' 12/31/2001\n",
    "123456789abc\n01.02.031.5E+2\n",
]


def cases():
    """Few cases, among them a constant, a gap, a tie and a word."""
    draw = random.Random(1)
    rows = [["g", "h", "w", "k", "s", "species", "island", "sex", "year", *COLUMNS.split()]]
    for n in range(24):
        labels = [n % 3 + 1, n % 2 + 1, n % 4, 7, "uvw "[n % 4], "ABC"[n % 3], "PQ"[n % 2]]
        numbers = [round(draw.gauss(5 + n % 3, 1), 1) for _ in COLUMNS.split()]
        numbers[n % len(numbers)] = "" if n < 3 else 5
        rows.append([*labels, ["male", "female"][n // 12], 2007 + n // 8, *numbers])
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def discrim(*argv):
    from discrim_cli.cli import main

    output, messages = io.TextIOWrapper(io.BytesIO(), "utf-8"), io.StringIO()
    with redirect_stdout(output), redirect_stderr(messages):
        main(argv)
    if "not enough memory" in messages.getvalue():
        raise MemoryError


def parser(content):
    from discrim_cli.errors import JobError
    from discrim_cli.syntax.job import parse_job

    try:
        parse_job(content)
    except JobError as error:
        assert error.span, error


def job(content):
    def capped(found):
        return found[1] + re.sub(rb"\d[\d.eE]+", b"20", found[2] or b"(20)")

    Path("job.sps").write_bytes(RESAMPLING.sub(capped, content))
    form = ["text", "json", "md"][len(content) % 3]
    kept = ["--cases", "cases.csv"] * (len(content) % 2)
    discrim("job.sps", *["data.csv"] * (b"BEGIN DATA" not in content), "--format", form, *kept)


def data_list(content):
    Path("lines").write_bytes(content[1:])
    layout = LAYOUTS[sum(content[:1]) % len(LAYOUTS)]
    discrim("-e", f"DATA LIST FILE='lines' {layout}.", "--cases", "-")


def table(content):
    Path("table").write_bytes(content)
    command = "COMPUTE new = a + b." if len(content) % 2 else "EXECUTE."
    discrim("-e", command, "table", "--cases", "-")


def model(content):
    Path("model.json").write_bytes(content)
    discrim("--apply", "model.json", "data.csv")


def job_seeds():
    """The samples, the manual's examples, and the jobs and subcommands in the tests."""
    from discrim_cli.syntax.commands import NAMES

    yield from (path.read_text("utf-8") for path in ROOT.glob("samples/*.sps"))
    yield from (f"{job}\n{ANALYSIS}." for job in REBUILDINGS)
    for page in ROOT.glob("docs/*.md"):
        yield from re.findall(r"^```spss\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
    for path in ROOT.glob("tests/**/*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Constant) and isinstance(text := node.value, str):
                if re.match(r" ?/[A-Z]{3}", text):
                    yield f"{ANALYSIS} {text}"
                    yield f"{STRAINS[node.lineno % len(STRAINS)]}\n{ANALYSIS} {text}"
                elif text.lstrip().startswith(NAMES):
                    yield text


def data_list_seeds():
    return (chr(number) + lines for number in range(len(LAYOUTS)) for lines in LINES)


def table_seeds():
    texts = [path.read_text("utf-8")[:300].rpartition("\n")[0] for path in ROOT.glob("*/*.csv")]
    texts += ['Title\n\na,b,"c d"\n1.5,"1,234",x\n$3,5%,NA\nTotal,4,\n', "a,b\n2020-01-02,1\n"]
    for text in texts:
        yield from (text.replace(",", mark) for mark in ",\t |")
        yield "sep=;\r\n" + text.replace(",", ";").replace(".", ",")
        yield from (text.encode("utf-16"), gzip.compress(text.encode()))


def typed_seeds():
    job = "VALUE LABELS g 1 'one'.\nMISSING VALUES a (5).\nWEIGHT BY g."
    Path("few.csv").write_text("g,a,b,s,day\n1,2.5,,u,2020-01-02\n2,5,1,long text,2021-03-04\n")
    for kind in ("sav", "zsav", "dta", "xlsx", "parquet"):
        discrim("-e", job, "few.csv", "--cases", f"few.{kind}")
        yield Path(f"few.{kind}").read_bytes()


def model_seeds():
    for more in ("", "/CLASSIFY=SEPARATE", "/RULE=QUADRATIC", "/PRIORS=SIZE /ROTATE=COEFF"):
        discrim("-e", f"{ANALYSIS} {more} /OUTFILE=MODEL('model.json').", "data.csv")
        yield re.sub(r"\s+", " ", Path("model.json").read_text("utf-8"))


TARGETS = {
    "parser": (parser, job_seeds),
    "job": (job, job_seeds),
    "data_list": (data_list, data_list_seeds),
    "table": (table, table_seeds),
    "typed": (table, typed_seeds),
    "model": (model, model_seeds),
}


def keywords():
    grammars = "".join(path.read_text("utf-8") for path in ROOT.glob("grammar/*.lark"))
    manual = "".join(path.read_text("utf-8") for path in ROOT.glob("docs/*.md"))
    words = re.findall(r'"([A-Z]\w+)"', grammars) + re.findall(r"[!$]?\b[A-Z][A-Z.]+\b", manual)
    return sorted(set(words))


def mutator(seeds):
    """Changes whole words, lines and subcommands, since few changes of a byte would parse."""
    texts = [seed for seed in seeds if isinstance(seed, str)]
    lines = [f"{line}\n" for text in texts for line in text.splitlines()]
    subcommands = [f" {each}" for text in texts for each in re.findall(r"/[A-Z]+[^/\n.]*", text)]
    words = [*keywords(), *MARKS * 8]
    names = cases().partition("\n")[0].split(",")

    def mutate(content, longest, seed):
        draw = random.Random(seed)
        parts = WORD.findall(content.decode("utf-8", "surrogateescape"))
        kind = draw.randrange(10)
        if content and not texts and kind > 2:  # a binary file, whose offsets should stay right
            at = draw.randrange(len(content))
            return (
                content[:at] + draw.choice([b"\0", b"\xff", draw.randbytes(1)]) + content[at + 1 :]
            )
        if kind < 2 or not (parts and texts):
            return atheris.Mutate(content, longest)
        places = [at for at, part in enumerate(parts) if not part.isspace()] or [0]
        numbers = [at for at in places if parts[at][0].isdigit()]
        variables = [at for at in places if parts[at] in names]
        if kind < 5 and numbers:
            parts[draw.choice(numbers)] = draw.choice(EXTREMES.split())
        elif kind == 5 and variables:
            parts[draw.choice(variables)] = draw.choice(names)
        elif kind in (6, 7) and subcommands and b"DISCRIMINANT" in content:
            parts = ["".join(parts).rstrip(". \n"), draw.choice(subcommands), ".\n"]
        elif kind == 8:
            starts = [0, *(at + 1 for at, part in enumerate(parts) if "\n" in part)]
            parts.insert(draw.choice(starts), draw.choice(lines))
        else:
            at = draw.choice(places)
            word = draw.choice(words)
            parts[at] = draw.choice(["", word, f"{word} {parts[at]}", parts[at] * 200])
        return "".join(parts).encode("utf-8", "surrogateescape")[:longest]

    return mutate


def parsing(mutate):
    """Spend the time of whole runs on jobs that get past the parser."""
    from discrim_cli.syntax.job import parse_job

    def persist(content, longest, seed):
        for attempt in range(6):
            changed = mutate(content, longest, seed + attempt)
            with suppress(Exception):
                parse_job(changed)
                break
        return changed

    return persist


def confine(folder):
    """Whatever path a job names, it means the file of that name in the scratch folder."""
    from discrim_cli.syntax import paths

    def local(name):
        return Path(PureWindowsPath(name).name.replace("..", "_"))

    def refuse_writing_outside(event, arguments):
        if event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR):
            name = arguments[0]
            if not isinstance(name, int) and not Path(name).resolve().is_relative_to(folder.parent):
                raise RuntimeError(f"{name} is outside the scratch folder")

    paths._local = local
    paths._candidates = lambda name, folders: iter([folder / local(name)])
    tempfile.tempdir = str(folder)
    sys.dont_write_bytecode = True
    sys.addaudithook(refuse_writing_outside)
    os.chdir(folder)


class TooSlow(BaseException):
    pass


def too_slow(number, frame):
    raise TooSlow


def checker(target, findings, seconds):
    end, smallest, runs = time.monotonic() + seconds, {}, 0
    given = {"data.csv": cases(), "part.sps": "COMPUTE q = 1.\n"}

    def check(content):
        nonlocal runs
        runs += 1
        for path in Path().iterdir():
            path.unlink()
        for name, text in given.items():
            Path(name).write_text(text)
        signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error", RuntimeWarning)
                target(content)
        except (Exception, TooSlow) as error:
            signal.setitimer(signal.ITIMER_PROF, 0)
            frames = traceback.extract_tb(error.__traceback__)
            last = ([each for each in frames if "discrim_cli" in each.filename] or frames)[-1]
            kind = f"{type(error).__name__}-{Path(last.filename).stem}-{last.lineno}"
            if len(content) < smallest.get(kind, LONGEST_INPUT + 1):
                smallest[kind] = len(content)
                (findings / kind).write_bytes(content)
                (findings / f"{kind}.log").write_text(traceback.format_exc(-8), errors="replace")
        signal.setitimer(signal.ITIMER_PROF, 0)
        if time.monotonic() > end:
            print(f"{runs:,} inputs, {len(smallest)} findings in {findings}", flush=True)
            os._exit(bool(smallest))  # libFuzzer's own exit would know nothing of the findings

    return check


def main():
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("target", choices=TARGETS)
    flags.add_argument("--seconds", type=int, default=180)
    flags.add_argument("--keep", type=Path, help="the folder for the corpus and the findings")
    flags.add_argument("--seeds", default="", help="a pattern: start from the texts that have it")
    asked = flags.parse_args()
    home = (asked.keep or Path(tempfile.mkdtemp(prefix="discrim-fuzz-"))).resolve()
    corpus, findings, scratch = (home / name for name in ("corpus", "findings", "scratch"))
    for folder in (corpus, findings, scratch):
        folder.mkdir(parents=True, exist_ok=True)

    target, seeds_of = TARGETS[asked.target]
    packages = {parser: "syntax", job: "(syntax|data|runner)", model: r"runner\.(model_file|apply)"}
    watched = re.compile(rf"discrim_cli\.{packages.get(target, 'data')}")
    modules = [each.name for each in pkgutil.walk_packages([ROOT / "discrim_cli"], "discrim_cli.")]
    loaded = [import_module(name) for name in modules if watched.match(name)]
    for function in functions_of(loaded):
        atheris.instrument_func(function)

    confine(scratch)
    Path("data.csv").write_text(cases())
    seeds = [each for each in dict.fromkeys(seeds_of()) if re.search(asked.seeds, str(each))]
    for number, seed in enumerate(seeds):
        content = seed if isinstance(seed, bytes) else seed.encode(errors="replace")
        (corpus / f"seed-{number}").write_bytes(content)
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    signal.signal(signal.SIGPROF, too_slow)
    options = [
        f"-max_len={LONGEST_INPUT}",
        "-mutate_depth=3",
        "-timeout=60",
        f"-artifact_prefix={findings}/",
    ]
    # The .sav reader lets a child process crash in its stead, and must see that it did.
    options += [f"-handle_{name}=0" for name in ("segv", "bus", "abrt", "fpe")]
    check = checker(target, findings, asked.seconds)
    mutate = parsing(mutator(seeds)) if target is job else mutator(seeds)
    atheris.Setup([sys.argv[0], str(corpus), *options], check, custom_mutator=mutate)
    atheris.Fuzz()


def functions_of(modules):
    files = {module.__file__ for module in modules}
    return [
        each
        for each in gc.get_objects()
        if isinstance(each, FunctionType) and each.__code__.co_filename in files
    ]


if __name__ == "__main__":
    main()

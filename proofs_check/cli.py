"""The `proofs-check` command."""

import json
import shlex
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import click

from exactvol import __version__
from exactvol.cli.terminal import Progress, emit, run_command
from exactvol.errors import ExactVolError, InputError
from exactvol.formats.atomic import replace_files
from exactvol.system import cores
from proofs_check.language.instances import instance_text
from proofs_check.report import explaining, terminal
from proofs_check.running import counterexample, proving
from proofs_check.running.checking import Data
from proofs_check.running.registry import OwnFile, code_fingerprint, find, select
from proofs_check.running.results_file import open_results, stored_settings
from proofs_check.running.runner import MAX_INSTANCES, Run, Task, execute, perform
from proofs_check.running.workers import locally, on_cluster, require_extra

PATH = click.Path(path_type=Path)
JSON = click.option("--json", "as_json", is_flag=True, help="Print JSON, with rationals as strings.")
JOBS = click.option(
    "--jobs", "-j", type=click.IntRange(1, 1024), default=cores, help="Processes.  [default: all cores]"
)
OWN = click.option(
    "--claims",
    "own",
    metavar="FILE.py",
    callback=lambda context, option, path: OwnFile.read(path) if path else None,
    help="Run this Python file, and use the claims and proofs in it.",
)


def _say(text: str) -> None:
    click.echo(text, err=True)


def _print(as_json: bool, data: Any, text: str) -> None:
    emit(json.dumps(data, indent=2) if as_json else text)


class _RunByDefault(click.Group):
    """With no command, or with options alone, `proofs-check` means `proofs-check run`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if not args or (args[0].startswith("-") and args[0] not in ("-h", "--help", "--version")):
            args = ["run", *args]
        return super().parse_args(ctx, args)


@click.group(cls=_RunByDefault, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="proofs-check")
def proofs_check() -> None:
    """Check the statements of Ando and Kijima, arXiv:1607.06173, in exact arithmetic.

    \b
    Examples:
      proofs-check                                   the whole suite
      proofs-check run lemma-4.8 --instances 5000
      proofs-check show lemma-3.5 --steps
      proofs-check prove section-3
      proofs-check data verify
    """


def _save_counterexamples(results: Data, run: Run, folder: Path) -> None:
    for claim in results["claims"]:
        if (failure := claim["failure"]) and "instance" in failure:
            try:
                path = counterexample.save(folder, claim["id"], run.seed, failure, run.own)
                words = ["proofs-check", "replay", str(path), *(["--claims", run.own.name] if run.own else [])]
                failure["replay"] = shlex.join(words)
            except (OSError, ExactVolError) as error:
                _say(f"warning: the counterexample was not saved: {error}")
                failure["replay"] = Run([claim["id"]], run.seed, run.instances, run.own).command()


@proofs_check.command("run", short_help="Check claims on generated instances.")
@click.argument("names", nargs=-1, metavar="[ID]...")
@click.option("--seed", type=int, help="Seed for all instances.  [default: 0]")
@click.option("--instances", type=click.IntRange(1, MAX_INSTANCES), help="Instances for each claim.")
@JOBS
@JSON
@click.option("--html", type=PATH, metavar="FILE", help="Also write the report as one self-contained page.")
@click.option("--results", "--resume", "store", type=PATH, metavar="FILE", help="Record progress; resume if it exists.")
@click.option("--scheduler", metavar="ADDRESS", help="Send the work to this Dask scheduler.")
@click.option("--save-to", type=PATH, metavar="DIR", default="counterexamples", help="Folder for failing instances.")
@OWN
def run_claims(
    names: tuple[str, ...],
    seed: int | None,
    instances: int | None,
    jobs: int,
    as_json: bool,
    html: Path | None,
    store: Path | None,
    scheduler: str | None,
    save_to: Path,
    own: OwnFile | None,
) -> int:
    """Check the named claims, or all. An ID may also be a group: section-3 to section-7, paper, ours, cross.

    \b
    Examples:
      proofs-check run lemma-4.8 section-5 --seed 7
      proofs-check run --html report.html
      proofs-check run --instances 20000 --results sweep.jsonl     Ctrl-C, then the same again, resumes
    """
    earlier = stored_settings(store) if store else {}
    seed = earlier.get("seed", 0) if seed is None else seed
    run = Run(names or earlier.get("names", ()), seed, instances or earlier.get("instances"), own)
    select(run.names, own)
    if html:
        require_extra("report", "--html", ["jinja2", "latex2mathml", "matplotlib"])
        if html.is_dir() or not html.parent.is_dir():
            raise InputError(f"cannot write {html}; name a file in a folder that exists")

    def dispatch(tasks: Sequence[Task]) -> Iterator[tuple[Task, Data]]:
        return on_cluster(execute, tasks, scheduler, _say) if scheduler else locally(execute, tasks, jobs)

    with ExitStack() as stack:
        settings = {"seed": run.seed, "names": list(run.names), "instances": run.instances}
        file = stack.enter_context(open_results(store, settings, code_fingerprint(own))) if store else None
        if file and (file.finished or file.stale):
            _say(f"resuming from {store}: {len(file.finished)} tasks are done, and {file.stale} by other code")
        try:
            results = perform(run, dispatch, file, stack.enter_context(Progress()))
        except KeyboardInterrupt:
            _say(f"\ninterrupted; {'the same command resumes' if store else '--results FILE makes a run resumable'}")
            return 130
    _save_counterexamples(results, run, save_to)
    _print(as_json, results, terminal.run_text(results))
    if html:
        from proofs_check.report.page import page

        replace_files({html: page(results, own).encode()})
        _say(f"wrote {html}")
    return 0 if results["passed"] else 1


@contextmanager
def _folder_for_output(folder: Path) -> Iterator[None]:
    """Made before the work, so that a bad name is refused at once. What is made here and stays empty is removed."""
    made: list[Path] = []
    try:
        try:
            for path in reversed([folder, *folder.parents]):
                if not path.is_dir():
                    path.mkdir(exist_ok=True)
                    made.append(path)
        except OSError as error:
            raise InputError(f"cannot make the folder {folder}: {error.strerror}; name another") from None
        yield
    finally:
        for path in reversed(made):
            with suppress(OSError):
                path.rmdir()


@proofs_check.command(short_help="Run the proofs alone.")
@click.argument("names", nargs=-1, metavar="[ID]...")
@click.option("--smtlib", type=PATH, metavar="DIR", help="Also write each step there, as a problem that is unsat.")
@click.option("--coq", type=PATH, metavar="DIR", help="Also write the proofs there, for Coq to check.")
@JSON
@OWN
def prove(names: tuple[str, ...], smtlib: Path | None, coq: Path | None, as_json: bool, own: OwnFile | None) -> int:
    """Prove the named statements for every dimension; by default the paper's, or your own. Exit 1 if a proof fails."""
    entries, claims = select(names or ([] if own else ["paper"]), own), []
    for folder in filter(None, (smtlib, coq)):
        click.get_current_context().with_resource(_folder_for_output(folder))
    for entry in entries:
        found = proving.check_proof(entry)
        claims.append({"id": entry.claim.id, "proved": proving.is_proved(found["proof"]), **found})
    passed = not any(claim["problem"] for claim in claims)
    _print(as_json, {"passed": passed, "claims": claims}, terminal.proofs_text(claims))
    if smtlib and passed:
        _say(f"wrote {proving.export_smtlib(entries, smtlib)} steps to {smtlib}")
    if coq and passed:
        with Progress() as progress:
            count, warnings = proving.export_coq(entries, coq, progress)
        for warning in warnings:
            _say(f"warning: {warning}")
        _say(f"wrote {count} theorem{'s' * (count != 1)} to {coq}; to check them:")
        _say(f"  cd {shlex.quote(str(coq))} && coq_makefile -f _CoqProject -o Makefile && make -j2")
    elif coq or (smtlib and not passed):
        _say("nothing was written, since a proof failed")
    return 0 if passed else 1


@proofs_check.command("list")
@click.argument("names", nargs=-1, metavar="[GROUP]...")
@JSON
@OWN
def list_claims(names: tuple[str, ...], as_json: bool, own: OwnFile | None) -> None:
    """List the claims."""
    rows = [{"id": c.id, "group": group, "statement": c.statement} for c, group, *_ in select(names, own)]
    _print(as_json, {"claims": rows}, "\n".join("{id:24}{statement}".format_map(row) for row in rows))


@proofs_check.command(short_help="Explain a claim, its proof and its errata.")
@click.argument("name", metavar="ID")
@click.option("--steps", is_flag=True, help="Also print the outline of the proof.")
@JSON
@OWN
def show(name: str, steps: bool, as_json: bool, own: OwnFile | None) -> None:
    """Explain a claim, or a lemma that an outline cites. Example: proofs-check show lemma-3.5 --steps"""
    try:
        about = explaining.claim_data(find(name, own), steps)
    except InputError:
        if (lemma := proving.shared_lemma(name)) is None:
            raise
        about = explaining.lemma_data(lemma, steps)
    _print(as_json, about, explaining.text(about))


@proofs_check.command(short_help="Check a saved counterexample again.")
@click.argument("file")
@JSON
@OWN
def replay(file: str, as_json: bool, own: OwnFile | None) -> int:
    """Check a saved counterexample again. Exit 1 if it still fails."""
    result = counterexample.replay(file, own)
    if result["failure"]:
        text = terminal.failure_text(result | {"failure": result["failure"] | {"instance": result["instance"]}})
    else:
        text = f"{result['id']} holds on {instance_text(result['instance'])}"
    _print(as_json, result, text)
    return 1 if result["failure"] else 0


@proofs_check.group()
def data() -> None:
    """Rebuild or verify the reference datasets."""


@data.command()
@click.argument("folder", type=PATH, default="data", metavar="[DIR]")
@JOBS
@JSON
def regenerate(folder: Path, jobs: int, as_json: bool) -> None:
    """Compute every dataset, and write it to DIR (default: data)."""
    from proofs_check.datasets import store

    with Progress() as progress:
        result = store.regenerate(folder, jobs, progress)
    _print(as_json, result, f"wrote {result['records']:,} records in {len(result['files'])} files to {folder}")


@data.command()
@click.argument("folder", type=PATH, default="data", metavar="[DIR]")
@JOBS
@JSON
def verify(folder: Path, jobs: int, as_json: bool) -> int:
    """Compute every record again, and name each one in DIR (default: data) that differs."""
    from proofs_check.datasets import store

    with Progress() as progress:
        result = store.verify(folder, jobs, progress)
    lines = [f"{found['file']}: {found['id'] or 'the file'} {found['problem']}" for found in result["differences"]]
    closing = f"FAILED: {len(lines)} differences" if lines else f"all {result['records']:,} records agree"
    notes = ["note: {file}: {note}".format_map(found) for found in result["notes"]]
    _print(as_json, result, "\n".join([*notes, *lines, closing]))
    return 1 if lines else 0


def main() -> None:
    run_command(proofs_check)

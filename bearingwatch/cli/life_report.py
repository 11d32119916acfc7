"""What `life` prints."""

from dataclasses import asdict

from rich.console import Console
from rich.table import Table
from rich.text import Text

from bearingwatch.analytics.duty import DutyLife, duty_life, duty_notes, rate_steps, summarise
from bearingwatch.analytics.duty_columns import as_columns
from bearingwatch.analytics.life.system import system_life_h
from bearingwatch.analytics.loads.loading import Step
from bearingwatch.analytics.working import Passage, figure, working
from bearingwatch.cli.life_case import Case, in_options
from bearingwatch.cli.options import print_json
from bearingwatch.errors import printable


def report(case: Case, reliability_pct: float, *, as_json: bool) -> None:
    rated = rate_steps(case.model, case.steps)
    duty = as_columns(case.model, rated)
    notes = duty_notes(case.model, duty)
    if not case.from_plant:
        notes = [note._replace(text=in_options(note.text)) for note in notes]
    life = summarise(case.model, duty, reliability_pct, notes)
    passages = working(case.model, rated, life, notes)
    system_h, system_passages = _system(case)
    passages += system_passages
    if as_json:
        print_json(_as_json(case, life, passages, system_h))
    else:
        print_working(passages, _conclusion(case, life))


def _system(case: Case) -> tuple[float | None, list[Passage]]:
    if not case.machine:
        return None, []
    lives = [duty_life(model, [step]) for model, step in case.machine]
    system_h = system_life_h(
        [life.l10h for life in lives], [model.life_exponent for model, _ in case.machine]
    )
    if system_h is None or len(lives) == 1:
        return system_h, []
    step = Step(
        "System life", f"L10h of the machine's {len(lives)} bearings = {figure(system_h)} h", "Koyo eq. 5-11"
    )
    assumed = any(life.load_source == "assumed" for life in lives)
    return system_h, [Passage([step], ["The system life rests on an assumed load."] if assumed else [])]


def _as_json(
    case: Case, life: DutyLife, passages: list[Passage], system_h: float | None
) -> dict[str, object]:
    model = case.model
    return {
        "designation": model.spec.designation,
        "maker": model.spec.maker,
        **asdict(life),
        "notes": [*life.notes, *(note for each in passages for note in each.notes if note not in life.notes)],
        "required_life_h": model.required_life_h,
        "limiting_speed_rpm": model.limiting_speed_rpm,
        "permissible_axial_load_n": model.permissible_axial_load_n(life.mean_speed_rpm),
        "system_l10h": system_h,
        "working": [step._asdict() for passage in passages for step in passage.steps],
    }


def _plain(text: str, style: str = "") -> Text:
    """Names from files and options are shown as they are, without markup or control characters."""
    return Text(printable(text), style=style)


def print_working(passages: list[Passage], conclusion: str) -> None:
    table = Table.grid(padding=(0, 2))
    table.add_column(no_wrap=True)
    table.add_column(overflow="fold")
    for passage in passages:
        for step in passage.steps:
            source = _plain(f"  [{step.source}]" if step.source else "", "dim")
            table.add_row(_plain(step.title, "bold"), Text.assemble(_plain(step.text), source))
        for note in passage.notes:
            table.add_row(_plain("  Note", "yellow"), _plain(note, "yellow"))
        table.add_row()
    console = Console(highlight=False)
    console.print(table)
    console.print(_plain(conclusion, "bold"))


def _conclusion(case: Case, life: DutyLife) -> str:
    text = f"{case.model.spec.designation}: no fatigue life follows from this load."
    if life.l10h and life.lnm_h:
        assumed = ", at an assumed load" if life.load_source == "assumed" else ""
        assumed += ", on an estimated rating" if "c_n" in case.model.spec.estimated else ""
        lives = f"basic life {figure(life.l10h)} h, modified life {figure(life.lnm_h)} h"
        text = f"{case.model.spec.designation}: {lives}{assumed}."
    return text if life.suitable else f"{text} A limit is passed: see the notes."

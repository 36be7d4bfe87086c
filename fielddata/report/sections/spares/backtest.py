"""How a plan made from the earlier part of the log would have fared."""

from __future__ import annotations

from fielddata.analysis.study import Study
from fielddata.messages import msg, plural, sentences
from fielddata.planning.reasons import METHODS
from fielddata.report.document import Block, Column, Heading, Paragraph, Table


def back_test_blocks(study: Study) -> list[Block]:
    test, title = study.spares.back_test, msg("Back-test")
    if test is None:
        return [Heading(title), Paragraph(study.spares.no_back_test or "", "note")]
    table = test.table
    said = [
        msg(
            "A plan was made from the log before {cut} alone, for the time until {end} and the machines that "
            "were then in service. At a service level of {service:%}, the recommended quantity sufficed in "
            "{recommended} of {tested} cases, and the Poisson quantity in {poisson}.",
            cut=test.cut,
            end=test.end,
            service=test.service,
            recommended=test.sufficed(),
            tested=len(table),
            poisson=test.sufficed("poisson"),
        )
    ]
    said.append(
        msg(
            "In all, {recommended:d} were recommended and {used} were used.",
            recommended=table["recommended"].sum(),
            used=table["used"].sum(),
        )
    )
    if test.machines < test.fleet:
        said.append(
            msg(
                "The log is long, so {some} of the {all} machines were taken.",
                some=test.machines,
                all=test.fleet,
            )
        )
    if test.unseen:
        said.append(
            plural(
                "{n} more component was first used after that date, so it had no plan.",
                "{n} more components were first used after that date, so they had no plan.",
                test.unseen,
            )
        )
    short = (table["used"] - table["recommended"]).tolist()
    columns = [
        Column(msg("Component"), [study.life.names[group] for group in table["group"]]),
        Column(msg("Poisson"), table["poisson"], "count"),
        Column(msg("Recommended"), table["recommended"], "count"),
        Column(msg("Really used"), table["used"], "count"),
        Column(msg("Short by"), [gap if gap > 0 else None for gap in short], "count"),
        Column(msg("Kind of forecast"), [METHODS[method] for method in table["method"]]),
    ]
    return [Table(columns, title, sentences(*said))]

"""The function that carries out each kind of command."""

from __future__ import annotations

from pkgutil import resolve_name

from discrim_cli.report.model import Origin
from discrim_cli.runner.session import Session
from discrim_cli.syntax.nodes import Command

# A node's class → module:function within this package, imported on first use.
HANDLERS = {
    "AlterType": "discrim_cli.runner.commands.variables:run_alter_type",
    "Autorecode": "discrim_cli.runner.commands.autorecode:run_autorecode",
    "Caution": "discrim_cli.runner.commands.titles:run_caution",
    "Compute": "discrim_cli.runner.commands.transformations:run_compute",
    "Count": "discrim_cli.runner.commands.recode:run_count",
    "DataList": "discrim_cli.runner.commands.data_list:run_data_list",
    "DatasetActivate": "discrim_cli.runner.commands.datasets:run_dataset_activate",
    "DatasetClose": "discrim_cli.runner.commands.datasets:run_dataset_close",
    "DatasetCopy": "discrim_cli.runner.commands.datasets:run_dataset_copy",
    "DatasetDeclare": "discrim_cli.runner.commands.datasets:run_dataset_declare",
    "DatasetName": "discrim_cli.runner.commands.datasets:run_dataset_name",
    "Declare": "discrim_cli.runner.commands.variables:run_declare",
    "DeleteVariables": "discrim_cli.runner.commands.variables:run_delete_variables",
    "Descriptives": "discrim_cli.runner.commands.scores:run_descriptives",
    "Discriminant": "discrim_cli.discriminant.command:run_discriminant",
    "DoIf": "discrim_cli.runner.commands.transformations:run_do_if",
    "EditorSetting": "discrim_cli.runner.commands.dictionary:run_editor_setting",
    "Else": "discrim_cli.runner.commands.transformations:run_else",
    "EndIf": "discrim_cli.runner.commands.transformations:run_end_if",
    "Execute": "discrim_cli.runner.commands.transformations:run_execute",
    "Filter": "discrim_cli.runner.commands.dictionary:run_filter",
    "Formats": "discrim_cli.runner.commands.variables:run_formats",
    "Get": "discrim_cli.runner.commands.get:run_get",
    "Leave": "discrim_cli.runner.commands.variables:run_leave",
    "MatrixData": "discrim_cli.runner.commands.matrix_data:run_matrix_data",
    "MissingValues": "discrim_cli.runner.commands.dictionary:run_missing_values",
    "NOfCases": "discrim_cli.runner.commands.transformations:run_n_of_cases",
    "NewFile": "discrim_cli.runner.commands.get:run_new_file",
    "Preserve": "discrim_cli.runner.commands.settings:run_preserve",
    "Rank": "discrim_cli.runner.commands.scores:run_rank",
    "Recode": "discrim_cli.runner.commands.recode:run_recode",
    "Relocation": "discrim_cli.runner.commands.directives:run_relocation",
    "RenameVariables": "discrim_cli.runner.commands.variables:run_rename_variables",
    "Repeat": "discrim_cli.runner.commands.directives:run_repeat",
    "Restore": "discrim_cli.runner.commands.settings:run_restore",
    "SampleExactly": "discrim_cli.runner.commands.transformations:run_sample_exactly",
    "SampleFraction": "discrim_cli.runner.commands.transformations:run_sample_fraction",
    "Save": "discrim_cli.runner.commands.save:run_save",
    "SelectIf": "discrim_cli.runner.commands.transformations:run_select_if",
    "Set": "discrim_cli.runner.commands.settings:run_set",
    "SkippedProcedure": "discrim_cli.runner.commands.transformations:run_execute",
    "SortCases": "discrim_cli.runner.commands.sorting:run_sort_cases",
    "SplitFile": "discrim_cli.runner.commands.dictionary:run_split_file",
    "Temporary": "discrim_cli.runner.commands.transformations:run_temporary",
    "Title": "discrim_cli.runner.commands.titles:run_title",
    "Use": "discrim_cli.runner.commands.transformations:run_use",
    "ValueLabels": "discrim_cli.runner.commands.dictionary:run_value_labels",
    "VariableLabels": "discrim_cli.runner.commands.dictionary:run_variable_labels",
    "Weight": "discrim_cli.runner.commands.dictionary:run_weight",
}


def run_command(session: Session, command: Command) -> None:
    session.document.origin = Origin(command.span.line)
    session.tables.follow(command.span)
    handler = resolve_name(HANDLERS[type(command).__name__])
    handler(session, command)

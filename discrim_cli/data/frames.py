"""Cases to and from pandas."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet

from discrim_cli.data.binary.parquet import ORDER_KEY
from discrim_cli.data.dataset import GIVEN_ROW, Dataset
from discrim_cli.data.reading import DataFile
from discrim_cli.data.writers.arrow import arrow_array, arrow_type, headers_of


@contextmanager
def as_file(frame: pd.DataFrame) -> Iterator[DataFile]:
    """As a Parquet file, a frame can stand in for the data of any command that reads some."""
    columns = [_column(str(name), column) for name, column in frame.items()]
    schema = pa.schema(field for field, _ in columns)
    table = pa.Table.from_arrays([array for _, array in columns], schema=schema)
    with TemporaryDirectory(prefix="discrim-") as folder:
        path = Path(folder, "frame.parquet")
        pyarrow.parquet.write_table(table, path, compression="none")
        yield DataFile("<DataFrame>", path, numbers_rows=True)


def _column(name: str, column: pd.Series) -> tuple[pa.Field, pa.Array]:
    if not isinstance(column.dtype, pd.CategoricalDtype):
        array = _array(column)
        return pa.field(name, array.type), array
    used = column.cat.remove_unused_categories().cat
    categories = _array(pd.Series(used.categories.astype(object), dtype=object))
    codes = used.codes.to_numpy()
    field = pa.field(name, categories.type)
    if used.ordered:  # Parquet itself keeps the order of texts alone
        values = categories.to_pylist()
        order = [str(int(each) if isinstance(each, bool) else each) for each in values]
        field = field.with_metadata({ORDER_KEY: json.dumps(order)})
    return field, categories.take(pa.array(codes, mask=codes < 0))


def _array(column: pd.Series) -> pa.Array:
    try:
        return pa.array(column, from_pandas=True)
    except (pa.ArrowException, TypeError, OverflowError):  # numbers among words, say
        return pa.array(column.astype(object).map(str, na_action="ignore"), from_pandas=True)


def as_frame(dataset: Dataset, index: pd.Index | None = None) -> pd.DataFrame:
    """Cases that came from the frame with this `index` keep their labels."""
    variables = dataset.dictionary.variables
    schema = pa.schema(zip(headers_of(variables, distinct=True), map(arrow_type, variables)))
    batches, rows = [], []
    for columns, _ in dataset.batches():
        arrays = [arrow_array(each, columns[each.key]) for each in variables]
        batches.append(pa.record_batch(arrays, schema))
        rows += [columns[GIVEN_ROW]] if GIVEN_ROW in columns else []
    frame: pd.DataFrame = pa.Table.from_batches(batches, schema).to_pandas()
    if index is not None and rows:
        frame.index = index[np.concatenate(rows)]
    return frame

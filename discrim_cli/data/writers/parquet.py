"""Cases as Parquet, a row group at a time."""

from __future__ import annotations

from pathlib import Path

import pyarrow as pa
import pyarrow.parquet

from discrim_cli.data.dataset import Dataset
from discrim_cli.data.reading import Remark
from discrim_cli.data.writers.arrow import arrow_array, arrow_type, headers_of
from discrim_cli.data.writers.fitting import lost_times
from discrim_cli.data.writing import WriteOptions

_GROUP_BYTES = 1 << 24


def write_parquet(dataset: Dataset, path: Path, options: WriteOptions) -> list[Remark]:
    variables = dataset.dictionary.variables
    schema = pa.schema(zip(headers_of(variables, distinct=True), map(arrow_type, variables)))
    # Looking for repeats among measurements costs more time than it saves room.
    texts = [column.name for column in schema if column.type == pa.string()]
    with (
        path.open("wb") as file,
        pyarrow.parquet.ParquetWriter(file, schema, use_dictionary=texts) as writer,
    ):
        group, size = [], 0
        for batch in dataset.batches():
            arrays = [arrow_array(each, batch.columns[each.key]) for each in variables]
            group.append(pa.RecordBatch.from_arrays(arrays, schema=schema))
            size += group[-1].nbytes
            if size >= _GROUP_BYTES:
                writer.write_table(pa.Table.from_batches(group))
                group, size = [], 0
        if group:
            writer.write_table(pa.Table.from_batches(group))
    return lost_times(dataset, options)

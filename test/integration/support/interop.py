"""Reads what flintset wrote under ours/, writes the same table under theirs/, and notes what it saw."""
import json
import sys
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.orc
import pyarrow.parquet as pq
from pyspark.sql import SparkSession

job = json.loads(sys.argv[1])
ours, theirs = Path(job["folder"], "ours"), Path(job["folder"], "theirs")
spark = (
    SparkSession.builder.master("local[1]")
    .config("spark.sql.codegen.wholeStage", "false")
    .config("spark.ui.enabled", "false")
    .config("spark.driver.extraJavaOptions", "-Duser.timezone=UTC -XX:TieredStopAtLevel=1")
    .config("spark.sql.session.timeZone", "UTC")
    .config("spark.sql.parquet.outputTimestampType", "TIMESTAMP_MICROS")
    .getOrCreate()
)
MICROS = {"timestampFormat": "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX", "timestampNTZFormat": "yyyy-MM-dd'T'HH:mm:ss.SSSSSS"}
CSV = {"header": True, "escape": '"'}


def difference(rows, wanted):
    """The first place where two lists of rows differ. Values are compared as text, so that NaN equals itself."""
    if len(rows) != len(wanted):
        return f"{len(rows)} rows, not {len(wanted)}"
    return next((f"{row}, not {other}" for row, other in zip(rows, wanted) if repr(row) != repr(other)), None)


def attempt(check):
    try:
        return check()
    except Exception as error:
        return str(error)[:2000]


# Not cached: Spark's cache skips rows with NaN that a filter should keep.
table = spark.sql(job["sql"])
flat = table.select(job["flatColumns"])
table.write.parquet(str(theirs / "spark.parquet"))
table.write.orc(str(theirs / "spark.orc"))
table.write.options(**MICROS).json(str(theirs / "spark.json"))
flat.write.options(**CSV, **MICROS).csv(str(theirs / "spark.csv"))
expected_counts = list(table.selectExpr(*[f"count_if({condition})" for condition in job["filters"]]).first())


def part(name):
    return next((theirs / name).glob("part-*"))


def casts(frame):
    return [f"{'HEX' if kind == 'binary' else 'STRING'}({name})" for name, kind in frame.dtypes]


def digests(frame):
    """Each column's type, and a sum that depends on the value in each row."""
    return list(zip(frame.dtypes, frame.selectExpr(*[f"sum(hash(id, {cast}))" for cast in casts(frame)]).first()))


table_digests = digests(table)


def in_spark(path):
    kind = path.suffix[1:]
    reader = spark.read.format(kind).options(**CSV)
    if kind in ("csv", "json"):
        reader.schema((flat if kind == "csv" else table).schema)
    frame = reader.load(str(path))
    wanted = [digest for digest in table_digests if kind != "csv" or digest[0] in flat.dtypes]
    fault = difference(digests(frame), wanted)
    if fault or path.stem != "groups":
        return fault
    return difference([frame.where(condition).count() for condition in job["filters"]], expected_counts)


database = duckdb.connect()
database.sql("SET TimeZone = 'UTC'")
reference = f"'{part('spark.parquet')}'"
duck_types = {row[0]: row[1] for row in database.sql(f"DESCRIBE FROM {reference}").fetchall()}


def in_duckdb(path):
    is_parquet = path.suffix == ".parquet"
    columns = ", ".join(table.columns if is_parquet else flat.columns)
    types = {name: duck_types[name] for name in flat.columns}
    source = f"'{path}'" if is_parquet else f"read_{path.suffix[1:]}('{path}', columns = {types})"
    found, wanted = f"SELECT {columns} FROM {source}", f"SELECT {columns} FROM {reference}"
    odd = database.sql(f"({found} EXCEPT ALL {wanted}) UNION ALL ({wanted} EXCEPT ALL {found}) LIMIT 2").fetchall()
    if odd or not is_parquet:
        return str(odd) if odd else None
    counts = [database.sql(f"SELECT count(*) FROM {source} WHERE {condition}").fetchall()[0][0] for condition in job["filters"]]
    return difference(counts, expected_counts)


def in_pyarrow(path):
    if path.suffix == ".orc":
        found, wanted = pyarrow.orc.read_table(path), pyarrow.orc.read_table(part("spark.orc"))
    elif path.suffix == ".parquet":
        found, wanted = pq.read_table(path, page_checksum_verification=True), pq.read_table(part("spark.parquet"))
    else:
        # Parquet holds intervals as plain integers, and pyarrow has no class for an array of months.
        found, wanted = pa.ipc.open_file(path).read_all().drop_columns("months"), pq.read_table(part("spark.parquet"))
        found.validate(full=True)
        found = found.set_column(found.column_names.index("span"), "span", found["span"].cast(pa.int64()))
    unequal = (name for name in found.column_names if not found[name].equals(wanted[name]))
    return next(filter(None, (difference(found[name].to_pylist(), wanted[name].to_pylist()) for name in unequal)), None)


READERS = {"Spark": in_spark, "DuckDB": in_duckdb, "pyarrow": in_pyarrow}
faults = {f"{reader} {name}": attempt(lambda: READERS[reader](ours / name)) for reader, name in job["reads"]}

without_intervals = f"(SELECT * EXCLUDE (months, span) FROM {reference})"
database.sql(f"COPY {without_intervals} TO '{theirs / 'duckdb.parquet'}'")
database.sql(f"COPY {without_intervals} TO '{theirs / 'duckdb-v2.parquet'}' (PARQUET_VERSION v2, COMPRESSION zstd)")
for name in ("duckdb.csv", "duckdb.json"):
    database.sql(f"COPY (SELECT {', '.join(flat.columns)} FROM {reference}) TO '{theirs / name}'")
arrow = database.sql(without_intervals).to_arrow_table()
with pa.ipc.new_stream(theirs / "duckdb.arrow", arrow.schema) as writer:
    writer.write(arrow)

rows = table.selectExpr(*casts(table)).collect()
# Not printed, since DuckDB prints its progress when a query is slow.
Path(job["folder"], "seen.json").write_text(json.dumps({"schema": table.schema.simpleString(), "rows": rows, "faults": faults}))

"""Prints a table's rows and spend by campaign. Takes pyiceberg or duckdb, the catalog's address and the table."""

import sys
from pathlib import Path

import duckdb
import duckdb_ext
from pyiceberg.catalog import load_catalog

reader, uri, name = sys.argv[1:]
table = load_catalog(type="rest", uri=uri).load_table(name)
db = duckdb.connect(config={"autoinstall_known_extensions": False})
if reader == "pyiceberg":
    db.register("facts", table.scan(selected_fields=("campaign_id", "spend_usd")).to_arrow())
else:
    for extension in ("httpfs", "avro", "iceberg"):
        db.load_extension(str(next(Path(next(iter(duckdb_ext.__path__))).rglob(f"{extension}.duckdb_extension"))))
    store = table.io.properties
    db.execute(
        "CREATE SECRET (TYPE s3, KEY_ID ?, SECRET ?, ENDPOINT ?, URL_STYLE 'path', USE_SSL false)",
        [store["s3.access-key-id"], store["s3.secret-access-key"], store["s3.endpoint"].removeprefix("http://")],
    )
    db.execute("CREATE TABLE facts AS SELECT campaign_id, spend_usd FROM iceberg_scan(?)", [table.metadata_location])
for row in db.execute(
    "SELECT campaign_id, count(*), sum(spend_usd)::varchar FROM facts"
    " WHERE campaign_id IS NOT NULL AND spend_usd IS NOT NULL GROUP BY 1"
).fetchall():
    print(*row, sep="|")

"""Reads tables with PyIceberg, knowing only the catalog's URL, and prints their row counts."""

import json
import sys

from pyiceberg.catalog import load_catalog

catalog = load_catalog("bidlake", type="rest", uri=sys.argv[1])
print(json.dumps({table: catalog.load_table(table).scan().to_arrow().num_rows for table in sys.argv[2:]}))

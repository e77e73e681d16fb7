"""Prints the rows of a query as Spark gives them. Takes a folder of jars, the catalog's address and the query."""

import sys
from decimal import Decimal

from pyspark.sql import SparkSession

jars, uri, query = sys.argv[1:]
settings = {
    "spark.driver.extraClassPath": f"{jars}/*",
    "spark.driver.host": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.sql.shuffle.partitions": "1",
    "spark.sql.defaultCatalog": "lake",
    "spark.sql.catalog.lake": "org.apache.iceberg.spark.SparkCatalog",
    "spark.sql.catalog.lake.type": "rest",
    "spark.sql.catalog.lake.uri": uri,
}
spark = SparkSession.builder.master("local[1]").config(map=settings).getOrCreate()


def text(value):
    if isinstance(value, Decimal):
        return format(value.normalize(), "f")
    return "null" if value is None else value


for row in spark.sql(query).collect():
    print(*map(text, row), sep="|")
spark.stop()

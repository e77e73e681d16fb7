"""Produces a bid request with Confluent's own client, and prints the normalized row that it decodes."""

import json
import sys
import time
from decimal import Decimal
from pathlib import Path

from confluent_kafka import Consumer, Producer
from confluent_kafka.schema_registry import (
    Schema,
    SchemaRegistryClient,
    header_schema_id_serializer,
    prefix_schema_id_serializer,
)
from confluent_kafka.schema_registry.avro import AvroDeserializer, AvroSerializer
from confluent_kafka.serialization import MessageField, SerializationContext

brokers, registry_url, schema_file, request_id, place_of_id = sys.argv[1:]
registry = SchemaRegistryClient({"url": registry_url})

schema = json.loads(Path(schema_file).read_text())
schema["doc"] = "Registered by Confluent's client."
registry.register_schema("bid-requests-value", Schema(json.dumps(schema), "AVRO"))

request = {"id": request_id, "imp": [{"id": "1", "bidfloor": Decimal("1.25")}], "device": {"geo": {"country": "NZL"}}}
context = SerializationContext("bid-requests", MessageField.VALUE, [])
put_id = header_schema_id_serializer if place_of_id == "header" else prefix_schema_id_serializer
value = AvroSerializer(registry, json.dumps(schema), conf={"schema.id.serializer": put_id})(request, context)
producer = Producer({"bootstrap.servers": brokers})
producer.produce("bid-requests", value, headers=context.headers)
producer.flush()

topic = "normalized.bid_requests"
consumer = Consumer({"bootstrap.servers": brokers, "group.id": request_id, "auto.offset.reset": "earliest"})
consumer.subscribe([topic])
decode = AvroDeserializer(registry)
deadline = time.monotonic() + 120
while time.monotonic() < deadline:
    message = consumer.poll(1)
    if message is not None and request_id.encode() in message.value():
        print(json.dumps(decode(message.value(), SerializationContext(topic, MessageField.VALUE)), default=str))
        break
consumer.close()

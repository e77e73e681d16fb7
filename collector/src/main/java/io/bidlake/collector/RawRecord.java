package io.bidlake.collector;

/** A message for a raw topic, in JSON on one line. */
record RawRecord(String topic, String key, String json) {}

-- What has been erased, so that it can be erased again if it lands again. An entry is the SHA-256 of a pseudonym, which
-- says nothing without the pseudonyms' key, or the place in Kafka of a message whose payload was cleared.
CREATE TABLE IF NOT EXISTS db.erasures (
  erased_at timestamp(6) with time zone,
  digest varchar,
  message varchar)

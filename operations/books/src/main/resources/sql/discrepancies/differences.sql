SELECT entry, cause, id, to_iso8601(their_time), to_iso8601(our_time), their_spend, our_spend
FROM (:pairs)
WHERE cause IS NOT NULL

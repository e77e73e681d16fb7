-- The digests of the pseudonyms in some columns, of whatever type. A pseudonym is known by its first 16 bytes.
transform(
  regexp_extract_all(json_format(CAST(ROW(:columns) AS json)), ':([0-9a-f]{32})', 1),
  pseudonym -> lower(to_hex(sha256(to_utf8(pseudonym)))))

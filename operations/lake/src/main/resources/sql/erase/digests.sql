-- The digests of the pseudonyms among some texts. A pseudonym is known by its first 16 bytes.
transform(
  regexp_extract_all(array_join(:texts, ' '), ':([0-9a-f]{32})', 1),
  pseudonym -> lower(to_hex(sha256(to_utf8(pseudonym)))))

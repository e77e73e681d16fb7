-- A reject's detail may quote its payload. Where retention has left only the rejects that carry money, theirs go too.
UPDATE :table SET payload = NULL, detail = 'cleared'
WHERE payload IS NOT NULL
  AND record_timestamp < greatest(:auctions_before, :money_before, :quarantine_before)
  AND (record_timestamp < :quarantine_before
    OR if(source_topic IN ('bid-requests', 'bid-responses'),
      record_timestamp < :auctions_before AND (payload_expires OR :all_auctions),
      record_timestamp < :money_before AND (payload_expires OR :all_money)))

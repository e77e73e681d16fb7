SELECT * FROM (:lines)
WHERE period = :period AND (:party_id IS NULL OR (party_type = :party_type AND party_id = :party_id))
ORDER BY party_type, party_id, currency, for_period, campaign_id

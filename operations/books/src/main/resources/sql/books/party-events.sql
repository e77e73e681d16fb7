-- Each event once for its advertiser, and once for its publisher.
SELECT *, if(party_type = 'ADVERTISER' OR :publishers_have_campaigns, campaign_id) AS party_campaign
FROM (:events)
CROSS JOIN UNNEST(ARRAY['ADVERTISER', 'PUBLISHER'], ARRAY[advertiser_id, publisher_id]) AS parties (party_type, party_id)
WHERE party_id IS NOT NULL

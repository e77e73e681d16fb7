SELECT period, count(DISTINCT if(party_type = 'ADVERTISER', party_id)) AS advertisers,
  count(DISTINCT if(party_type = 'PUBLISHER', party_id)) AS publishers
FROM stored
GROUP BY 1

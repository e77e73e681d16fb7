-- The events of the days behind a charge or an adjustment. Those without an unbillable_reason are billed.
-- Put in your line's values. For a publisher's line, match publisher_id.
SELECT event_timestamp, id, spend_usd, unbillable_reason
FROM (
  SELECT impression_id AS id, event_timestamp, advertiser_id, campaign_id, spend_usd, unbillable_reason FROM impressions
  UNION ALL SELECT click_id, event_timestamp, advertiser_id, campaign_id, spend_usd, unbillable_reason FROM clicks
  UNION ALL SELECT conversion_id, event_timestamp, advertiser_id, campaign_id, spend_usd, unbillable_reason FROM conversions) event
JOIN (SELECT DISTINCT period, for_period, party_id, campaign_id, day FROM statement_ledger) line
  ON party_id = advertiser_id AND line.campaign_id IS NOT DISTINCT FROM event.campaign_id AND day = date(event_timestamp)
JOIN closings USING (period)
WHERE period = '2026-01' AND for_period = '2026-01' AND party_id = 'adv-coffee' AND line.campaign_id = 'cmp-9'
  AND format_datetime(at_timezone(event_timestamp, time_zone), 'yyyy-MM') = for_period

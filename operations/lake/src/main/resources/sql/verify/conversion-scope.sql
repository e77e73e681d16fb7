-- Whose order number a conversion's id is, as it says itself and as it is attributed. A row from before own_columns
-- counts all that it has as its own.
coalesce(
  if(coalesce(contains(own_columns, 'advertiser_id'), true), advertiser_id),
  if(coalesce(contains(own_columns, 'campaign_id'), true), campaign_id),
  named_click_id),
coalesce(advertiser_id, campaign_id, named_click_id),
-- A refund may take its order's id, and is then known by its amount and its own time.
refund_of, if(refund_of = conversion_id, amount), if(refund_of = conversion_id AND event_timestamp <> received_at, to_unixtime(event_timestamp))

-- Prices and judges the joined rows of one table, and writes those that now differ to the journal.
INSERT INTO db.settlement_journal
WITH :functions

WITH amounts AS (
  SELECT *,
    CAST(element_at(stored, :amount) AS decimal(18, 6)) AS amount,
    -- A clearing price is for a thousand. A multiplier that was sent and could not be read leaves it unpriced.
    CAST(CASE
      WHEN :amount <> 'win_price' THEN '1000'
      ELSE element_at(if(contains(own_columns, 'multiplier'), own, joined), 'multiplier')
    END AS decimal(18, 6)) AS multiplier,
    coalesce(element_at(joined, :currency), if(element_at(stored, :amount) IS NOT NULL, :default_currency)) AS currency
  FROM (:joined)),

-- No row loses its rate, and made-up rates replace none.
rated AS (
  SELECT *, CAST(CASE
    WHEN amount IS NULL OR multiplier IS NULL THEN NULL
    WHEN currency = 'USD' THEN '1'
    WHEN currency = element_at(stored, :currency) AND (listed_rate IS NULL OR :rates_are_examples)
      THEN coalesce(element_at(stored, 'usd_rate'), listed_rate)
    ELSE listed_rate
  END AS decimal(18, 9)) AS rate
  FROM amounts
  LEFT JOIN (SELECT * FROM UNNEST(CAST(json_parse(:rates) AS map(varchar, varchar)))) rates (day_and_currency, listed_rate)
    ON day_and_currency = CAST(time / 86400000 AS varchar) || currency),

priced AS (
  SELECT *, try(to_dollars(
    CAST(amount * 1000000 AS decimal(38, 0)) * CAST(multiplier * 1000000 AS decimal(38, 0))
      * CAST(rate * 1000000000 AS decimal(38, 0)))) AS dollars
  FROM rated),

rewritten AS (
  SELECT event_timestamp, source_partition, source_offset, received_at, time, stored,
    array_except(warnings_of(stored), ARRAY[
      'bid_id:ambiguous', 'bid_id:conflict', 'request_id:ambiguous',
      :currency || ':assumed', :currency || ':no_rate', :dollars || ':unreadable'])
      || doubts
      || if(currency IS NOT NULL AND element_at(joined, :currency) IS NULL, ARRAY[:currency || ':assumed'], ARRAY[])
      || CASE
        WHEN amount IS NULL OR multiplier IS NULL OR dollars IS NOT NULL THEN ARRAY[]
        WHEN rate IS NULL THEN ARRAY[:currency || ':no_rate']
        ELSE ARRAY[:dollars || ':unreadable']
      END AS warnings,
    map_concat(
      -- A user's id that the event gave itself, and that masking removed, is not replaced by a parent's.
      map_filter(joined, (name, value) -> name <> 'user_id'
        OR NOT (is_restricted(joined) OR (contains(own_columns, name) AND element_at(own, name) IS NULL))),
      map_filter(stored, (name, value) -> name NOT IN (:settled)),
      map(
        ARRAY['own_columns', 'multiplier', :currency, 'usd_rate', :dollars],
        ARRAY[array_join(own_columns, ','), CAST(multiplier AS varchar), currency,
          CAST(if(dollars IS NOT NULL, rate) AS varchar), CAST(dollars AS varchar)])) AS facts
  FROM priced
  UNION ALL
  -- Rows beyond the spans are not settled, but may be what a row within them repeats.
  SELECT event_timestamp, source_partition, source_offset, received_at,
    CAST(to_unixtime(event_timestamp) * 1000 AS bigint), NULL, warnings, :facts
  FROM :table
  WHERE (:in_reach) AND NOT (:in_spans) AND (
    :id IN (SELECT :id FROM :table WHERE :in_spans) OR :parent_id IN (SELECT :parent_id FROM :table WHERE :in_spans))),

keyed AS (
  SELECT *,
    CASE
      WHEN is_set(facts, 'is_test') AND contains(ARRAY[:reasons], 'TEST') THEN 'TEST'
      WHEN is_set(facts, 'is_audit') AND contains(ARRAY[:reasons], 'AUDIT') THEN 'AUDIT'
      WHEN is_set(facts, 'is_bot') AND contains(ARRAY[:reasons], 'BOT') THEN 'BOT'
    END AS invalid,
    json_format(CAST(CASE :table_name
      WHEN 'db.impressions' THEN ARRAY[facts['impression_id']]
      WHEN 'db.clicks' THEN ARRAY[facts['click_id']]
      ELSE ARRAY[facts['conversion_id'], coalesce(
        element_at(facts, 'advertiser_id'), element_at(facts, 'campaign_id'), element_at(facts, 'named_click_id'))]
    END AS json)) AS identity,
    -- What it is billed for, if that is certain: a click's impression, or an impression's bid.
    CASE
      WHEN :table_name = 'db.clicks' THEN element_at(facts, 'impression_id')
      WHEN :table_name = 'db.impressions' AND element_at(facts, 'request_id') IS NOT NULL
        AND NOT contains(warnings, 'bid_id:ambiguous')
        AND (element_at(facts, 'bid_price') IS NOT NULL
          OR (element_at(facts, 'bid_id') IS NOT NULL AND NOT contains(warnings, 'request_id:ambiguous')))
      THEN json_format(CAST(transform(
        ARRAY['request_id', 'response_id', 'bidder_id', 'bid_id', 'imp_id', 'campaign_id', 'bid_price'],
        name -> element_at(facts, name)) AS json))
    END AS occasion
  FROM rewritten),

-- An id that came again after the job had forgotten it. Reconciliation removes such a message, in this same order.
resent AS (
  SELECT *,
    coalesce(abs(time - lag(time) OVER arrival) <= :join_window, false) AS is_resent,
    count(*) OVER (arrival RANGE CURRENT ROW) AS copies
  FROM keyed
  WINDOW arrival AS (PARTITION BY identity ORDER BY received_at, source_partition, source_offset)),

-- Once retention may have taken the first of a row's repeats, the row stays a repeat.
repeated AS (
  SELECT *,
    (occasion IS NOT NULL AND time - lag(time) OVER (
      PARTITION BY coalesce(occasion, identity), invalid, is_resent ORDER BY time, identity) <= :join_window)
    OR (event_timestamp < :siblings_complete_since AND element_at(stored, 'unbillable_reason') = 'REPEATED')
    AS is_repeated
  FROM resent),

voids AS (
  SELECT event_timestamp, source_partition, source_offset, max_by(is_void, logged_at) AS is_void
  FROM db.voids
  WHERE table_name = :table_name AND (:in_spans)
  GROUP BY 1, 2, 3),

judged AS (
  SELECT event_timestamp, source_partition, source_offset, received_at, stored, map_filter(
    map_concat(facts, map(ARRAY['warnings', 'unbillable_reason'], ARRAY[
      if(array_sort(warnings) = array_sort(warnings_of(stored)), stored['warnings'], array_join(warnings, ',')),
      CASE
        WHEN invalid IS NOT NULL THEN invalid
        WHEN is_resent OR (contains(ARRAY[:reasons], 'REPEATED') AND is_repeated) THEN 'REPEATED'
        WHEN contains(ARRAY[:reasons], 'ABOVE_BID')
          AND element_at(facts, 'win_currency') = element_at(facts, 'bid_currency')
          AND CAST(element_at(facts, 'win_price') AS decimal(18, 6)) > CAST(element_at(facts, 'bid_price') AS decimal(18, 6))
          THEN 'ABOVE_BID'
        WHEN contains(ARRAY[:reasons], 'EXPIRED') AND :table_name = 'db.impressions' AND any_match(
          ARRAY['imp_expires_at', 'bid_expires_at'],
          name -> event_timestamp > CAST(element_at(facts, name) AS timestamp(6) with time zone))
          THEN 'EXPIRED'
        WHEN is_void THEN 'VOIDED'
      END])),
    (name, value) -> value IS NOT NULL AND name IN (:columns)) AS facts
  FROM repeated LEFT JOIN voids USING (event_timestamp, source_partition, source_offset)
  -- Copies of a row wait for reconciliation, as nothing tells them apart.
  WHERE copies = 1
    -- A row that a connector has stripped of these would be billed anew.
    AND element_at(stored, 'is_test') IS NOT NULL AND element_at(stored, 'warnings') IS NOT NULL
    AND (element_at(stored, :dollars) IS NULL) = (element_at(stored, 'usd_rate') IS NULL)
    AND (element_at(stored, :dollars) IS NULL OR element_at(stored, :amount) IS NOT NULL))

SELECT :plan, :table_name, event_timestamp, source_partition, source_offset, received_at, stored, facts
FROM judged
WHERE facts <> stored

-- What the metrics gain and lose by a plan: a minute, its dimensions, and the measures.
WITH versions AS (
  SELECT date_trunc('minute', event_timestamp) AS minute, sign, facts,
    if(table_name = 'db.impressions', sign, 0) AS impressions,
    if(table_name = 'db.clicks', sign, 0) AS clicks,
    if(table_name = 'db.conversions', sign, 0) AS conversions,
    CAST(element_at(facts, 'spend_usd') AS decimal(28, 12)) AS spend_usd,
    CAST(element_at(facts, 'revenue_usd') AS decimal(28, 12)) AS revenue_usd,
    if(element_at(facts, 'unbillable_reason') IS NULL, 0, 1) AS unbillable
  FROM db.settlement_journal CROSS JOIN UNNEST(ARRAY[-1, 1], ARRAY[old_facts, new_facts]) AS version (sign, facts)
  WHERE plan = :plan AND facts['is_test'] = 'false'),

sums AS (
  SELECT minute, transform(ARRAY[:dimensions], name -> element_at(facts, name)) AS dimensions, transform(ARRAY[
    sum(impressions),
    sum(clicks),
    sum(conversions),
    sum(sign) FILTER (
      WHERE (spend_usd IS NULL AND (impressions <> 0 OR element_at(facts, 'cost') IS NOT NULL))
        OR (revenue_usd IS NULL AND element_at(facts, 'amount') IS NOT NULL)),
    sum(if(sign > 0, spend_usd, -spend_usd)),
    sum(if(sign > 0, revenue_usd, -revenue_usd)),
    sum(impressions * unbillable),
    sum(clicks * unbillable),
    sum(if(sign > 0, spend_usd, -spend_usd)) FILTER (WHERE unbillable = 1)], measure -> coalesce(measure, 0)) AS measures
  FROM versions
  GROUP BY 1, 2)

SELECT to_iso8601(minute), dimensions, measures
FROM sums
WHERE any_match(measures, measure -> measure <> 0)

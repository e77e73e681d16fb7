-- Joins clicks to their impressions. One that names none stays as its auction has joined it.
WITH offered AS (
  SELECT click.*, element_at(stored, 'impression_id') IS NULL AS names_none,
    near(impressions.parents, time, :join_window) AS all_impressions
  FROM (:joined_to_auctions) click
  LEFT JOIN (:impressions) impressions ON impressions.id = element_at(stored, 'impression_id')),

chosen AS (SELECT *, best(own, own, all_impressions, time) AS impressions FROM offered)

SELECT event_timestamp, source_partition, source_offset, received_at, time, stored, own_columns, own,
  CASE
    WHEN names_none THEN joined
    WHEN cardinality(all_impressions) = 0 THEN map_concat(
      map_filter(stored, (name, value) -> name <> 'cost_currency'), own, flags(stored, own, restricting || stored))
    ELSE map_concat(
      map_filter(shared(impressions), (name, value) -> name IN (:inherited)),
      own,
      flags(stored, own, restricting || if(cardinality(impressions) > 0, impressions, all_impressions)),
      map(
        ARRAY['is_matched', 'impression_timestamp'],
        ARRAY[CAST(cardinality(impressions) > 0 AS varchar), array_min(values_of(impressions, 'event_timestamp'))]))
  END AS joined,
  if(names_none, doubts, ARRAY[]) AS doubts
FROM chosen

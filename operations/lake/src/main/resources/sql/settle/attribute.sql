-- Gives each conversion to the click that it names, else to its user's last, else to none.
WITH conversions AS (
  SELECT *,
    map_filter(own, (name, value) -> name IN (:binding)) AS claims,
    coalesce(
      element_at(stored, 'named_click_id'),
      if(element_at(stored, 'attribution') <> 'LAST_CLICK', element_at(stored, 'click_id'))) AS named_id,
    if(element_at(stored, 'attribution') <> 'ORGANIC', element_at(stored, 'click_id')) AS present_id,
    time - CAST(to_unixtime(CAST(element_at(stored, 'click_timestamp') AS timestamp(6) with time zone)) * 1000 AS bigint)
      AS present_age
  FROM (:stored)),

offered AS (
  SELECT conversions.*,
    present_id IS NOT NULL AND present.parents IS NULL AND present_age BETWEEN -60000 AND :longest_window
      AS click_is_gone,
    filter(
      agreeing(claims, coalesce(named.parents, ARRAY[]), false),
      click -> age(click, time) >= -60000
        AND age(click, time) <= if(named_id = present_id, :longest_window, :attribution_window)) AS named_clicks,
    filter(coalesce(users.parents, ARRAY[]), click -> age(click, time) <= :attribution_window)
      -- The job compared the users' own ids, where pseudonyms of two keys, or an id that a connector drops, cannot be.
      || filter(coalesce(if(stored['attribution'] = 'LAST_CLICK', present.parents), ARRAY[]), click ->
        age(click, time) <= :longest_window AND (element_at(own, 'user_id') IS NULL
          OR (element_at(click, 'user_id') IS NULL AND contains(split(element_at(click, 'own_columns'), ','), 'user_id'))
          OR element_at(click, 'user_id') = element_at(own, 'user_id')
          OR split_part(element_at(click, 'user_id'), ':', 1) <> split_part(element_at(own, 'user_id'), ':', 1))) AS users_clicks
  FROM conversions
  LEFT JOIN (:clicks_by_id) named ON named.id = named_id
  LEFT JOIN (:clicks_by_id) present ON present.id = present_id
  LEFT JOIN (:clicks_by_user) users ON users.id = element_at(own, 'user_id')),

eligible AS (
  SELECT *, CASE
    WHEN cardinality(named_clicks) > 0 THEN named_clicks
    WHEN is_restricted(stored) OR is_set(own, 'is_test') THEN ARRAY[]
    ELSE filter(
      agreeing(claims, users_clicks, false),
      click -> age(click, time) >= 0 AND NOT is_restricted(click) AND NOT is_set(click, 'is_test'))
  END AS clicks
  FROM offered),

chosen AS (
  SELECT *, slice(array_sort(clicks, (one, other) -> if(
    (-misfit(claims, claims, one, false), -age(one, time), one['click_id'])
      > (-misfit(claims, claims, other, false), -age(other, time), other['click_id']), -1, 1)), 1, 1) AS winner
  FROM eligible)

SELECT event_timestamp, source_partition, source_offset, received_at, time, stored, own_columns, own,
  if(click_is_gone AND cardinality(named_clicks) = 0,
    map_concat(map_filter(stored, (name, value) -> name <> 'currency'), map_filter(own, (name, value) -> name = 'currency')),
    map_concat(
      map_filter(shared(winner), (name, value) -> name IN (:inherited)),
      own,
      flags(stored, own, winner),
      map(ARRAY['attribution', 'click_id', 'click_timestamp', 'named_click_id'], ARRAY[
        CASE WHEN cardinality(named_clicks) > 0 THEN 'NAMED_CLICK' WHEN cardinality(winner) > 0 THEN 'LAST_CLICK' ELSE 'ORGANIC' END,
        coalesce(element_at(shared(winner), 'click_id'), named_id),
        element_at(shared(winner), 'event_timestamp'),
        named_id]))) AS joined,
  CAST(ARRAY[] AS array(varchar)) AS doubts
FROM chosen

-- Sets the rows of one id against each other: theirs by time, and ours with the billable one first and rejects last.
-- A side counts if it is dated on a day that is compared, and ours only if it is billable too.
WITH theirs AS (
  SELECT *, row_number() OVER (PARTITION BY id ORDER BY counts DESC, time, entry) AS place
  FROM (
    SELECT *, day IN (:days) AS counts
    FROM (
      SELECT entry, id, time, :their_spend AS spend, coalesce(CAST(at_timezone(time, :zone) AS date), :first_day) AS day
      FROM :log WHERE :in_part))),
ours AS (
  SELECT *, row_number() OVER (PARTITION BY id ORDER BY counts DESC, reason NULLS FIRST, time) AS place
  FROM (
    SELECT *, reason IS NULL AND day IN (:days) AS counts
    FROM (
      SELECT id, time, is_named, spend, CAST(at_timezone(time, :zone) AS date) AS day,
        -- This sorts rejects last.
        if(reason = 'REJECTED', '~', reason) AS reason
      FROM (:ours)
      WHERE :in_part AND (is_named OR ((:takes_unnamed OR reason = 'REJECTED') AND id IN (SELECT id FROM :log WHERE :in_part))))))
SELECT *,
  CASE WHEN they_count AND we_count THEN if(coalesce(their_spend, 0) <> coalesce(our_spend, 0), 'PRICE', if(their_day <> our_day, 'OTHER_DAY'))
    WHEN we_count THEN if(entry IS NULL, 'ONLY_OURS', 'OTHER_DAY')
    WHEN our_time IS NOT NULL THEN coalesce(replace(reason, '~', 'REJECTED'), 'OTHER_DAY')
    ELSE if(place = 1, 'ONLY_THEIRS', 'REPEATED') END AS cause
FROM (
  SELECT id, place, entry, reason, theirs.time AS their_time, ours.time AS our_time, theirs.spend AS their_spend, ours.spend AS our_spend,
    if(theirs.time IS NULL AND ours.counts, ours.day, theirs.day) AS their_day, ours.day AS our_day,
    coalesce(theirs.counts, false) AS they_count, coalesce(ours.counts, false) AS we_count
  FROM theirs FULL JOIN ours USING (id, place))
WHERE they_count OR we_count

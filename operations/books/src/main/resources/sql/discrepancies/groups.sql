SELECT ARRAY[:dimensions], count(*), sum(spend)
FROM (:ours)
WHERE is_named AND reason IS NULL AND (:in_periods)
GROUP BY :dimensions

SELECT cause, to_iso8601(if(they_count, their_day)), to_iso8601(if(we_count, our_day)),
  count_if(they_count), sum(their_spend) FILTER (WHERE they_count), count_if(we_count), sum(our_spend) FILTER (WHERE we_count)
FROM (:pairs)
GROUP BY 1, 2, 3

-- Settlement holds a row as "facts": a map from each column that has a value to that value as text. So these rules name
-- only the columns that they treat specially; the rest come from the marks in the Avro schemas. A parent's facts also
-- have its "time" in milliseconds. The job follows the same rules, and a test holds the two together.

FUNCTION is_set(facts map(varchar, varchar), flag varchar) RETURNS boolean
  RETURN coalesce(element_at(facts, flag) = 'true', false),

FUNCTION is_restricted(facts map(varchar, varchar)) RETURNS boolean
  RETURN (is_set(facts, 'is_coppa') OR is_set(facts, 'is_lmt') OR is_set(facts, 'is_opted_out')
    OR (is_set(facts, 'is_gdpr') AND NOT is_set(facts, 'has_gdpr_consent'))),

FUNCTION warnings_of(facts map(varchar, varchar)) RETURNS array(varchar)
  RETURN array_remove(split(coalesce(element_at(facts, 'warnings'), ''), ','), ''),

FUNCTION age(parent map(varchar, varchar), time bigint) RETURNS bigint
  RETURN time - CAST(parent['time'] AS bigint),

FUNCTION near(parents array(map(varchar, varchar)), time bigint, most bigint) RETURNS array(map(varchar, varchar))
  RETURN filter(coalesce(parents, ARRAY[]), parent -> abs(age(parent, time)) <= most),

-- How badly a parent fits what is known of a child: a million for contradicting a binding column of the child's own,
-- which rules it out, a thousand for any other difference, and one for each such binding column that it lacks.
-- A bid without an advertiser id has its domain there, which says nothing against an id.
FUNCTION misfit(own map(varchar, varchar), known map(varchar, varchar), parent map(varchar, varchar), minds_domains boolean)
  RETURNS integer
  RETURN reduce(map_keys(known), 0, (total, name) -> total + CASE
    WHEN name NOT IN (:compared) OR element_at(parent, name) = known[name] THEN 0
    WHEN minds_domains AND name = 'advertiser_id' AND strpos(known[name], '.') = 0
      AND element_at(parent, name) = element_at(parent, 'ad_domain') THEN 0
    WHEN name IN (:binding) AND element_at(own, name) IS NOT NULL THEN if(element_at(parent, name) IS NULL, 1, 1000000)
    ELSE if(element_at(parent, name) IS NULL, 0, 1000)
  END, total -> total),

FUNCTION agreeing(own map(varchar, varchar), parents array(map(varchar, varchar)), minds_domains boolean) RETURNS array(map(varchar, varchar))
  RETURN filter(parents, parent -> misfit(own, own, parent, minds_domains) < 1000000),

-- The parents that fit best. Ids get used again, so one that is an hour further off than the nearest is a stranger.
FUNCTION best(own map(varchar, varchar), known map(varchar, varchar), parents array(map(varchar, varchar)), time bigint)
  RETURNS array(map(varchar, varchar))
BEGIN
  DECLARE kept array(map(varchar, varchar)) DEFAULT agreeing(own, parents, true);
  DECLARE compared map(varchar, varchar);
  DECLARE lowest bigint;
  IF cardinality(kept) < 2 THEN
    RETURN kept;
  END IF;
  SET kept = near(kept, time, 3600000 + array_min(transform(kept, parent -> abs(age(parent, time)))));
  -- Masking may have removed a user's id from either side.
  SET compared = if(any_match(kept, parent -> is_restricted(parent)), map_filter(known, (name, value) -> name <> 'user_id'), known);
  SET lowest = array_min(transform(kept, parent -> misfit(own, compared, parent, true)));
  RETURN filter(kept, parent -> misfit(own, compared, parent, true) = lowest);
END,

FUNCTION shared(parents array(map(varchar, varchar))) RETURNS map(varchar, varchar)
  RETURN reduce(
    slice(parents, 2, cardinality(parents)),
    coalesce(element_at(parents, 1), map()),
    (agreed, parent) -> map_filter(agreed, (name, value) -> value = element_at(parent, name)),
    agreed -> agreed),

FUNCTION differ(parents array(map(varchar, varchar)), ignored array(varchar)) RETURNS boolean
  RETURN (cardinality(parents) > 1 AND cardinality(array_distinct(transform(
    parents, parent -> map_filter(parent, (name, value) -> name NOT IN ('time', :flags) AND NOT contains(ignored, name))))) > 1),

FUNCTION values_of(parents array(map(varchar, varchar)), name varchar) RETURNS array(varchar)
  RETURN filter(transform(parents, parent -> element_at(parent, name)), value -> value IS NOT NULL),

-- As text, 'true' is above 'false'. A privacy restriction that a row has had stays, since what it removed is gone.
FUNCTION flags(stored map(varchar, varchar), own map(varchar, varchar), parents array(map(varchar, varchar)))
  RETURNS map(varchar, varchar)
  RETURN map(
    ARRAY['is_coppa', 'is_gdpr', 'is_lmt', 'is_opted_out', 'is_test', 'is_bot', 'is_audit', 'has_gdpr_consent'],
    transform(ARRAY['is_coppa', 'is_gdpr', 'is_lmt', 'is_opted_out'], flag -> array_max(values_of(parents || stored, flag)))
    || transform(ARRAY['is_test', 'is_bot', 'is_audit'], flag -> array_max(values_of(parents || own, flag) || 'false'))
    || ARRAY[if(
      any_match(parents, parent -> parent <> stored AND is_set(parent, 'is_gdpr') AND NOT is_set(parent, 'has_gdpr_consent')),
      'false',
      coalesce(element_at(stored, 'has_gdpr_consent'), array_min(values_of(parents, 'has_gdpr_consent'))))]),

-- Rounds a count of 10^-24 dollars to 12 places, half to even. Trino's own rounding goes half up.
FUNCTION to_dollars(exact decimal(38, 0)) RETURNS decimal(28, 12)
  RETURN CAST(CAST((exact - exact % 1000000000000) / 1000000000000
    + if(exact % 1000000000000 > 500000000000 OR exact % 2000000000000 = 1500000000000, 1, 0) AS decimal(26, 0))
    * DECIMAL '0.000000000001' AS decimal(28, 12))

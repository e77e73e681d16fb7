-- Whether a row is an erased person's. Later events are not, but the job may pass an id on for a day.
any_match(:digests, digest -> coalesce(to_unixtime(:time) <= element_at(:erased, digest) + 86400, false))

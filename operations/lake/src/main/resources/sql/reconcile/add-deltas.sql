INSERT INTO db.metric_deltas (window_start, resolution, :dimensions, :measures)
VALUES :deltas

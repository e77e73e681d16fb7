-- The peer: the funnel from Kafka straight into tables with our columns. It is spared our validation, content rules and
-- masking, exchange rates, what is unmatched, the attribution of conversions, the reasons not to bill, and alerts. It takes an imp's
-- position from its id, and keeps only the first deal and supply chain node.
SET 'pipeline.object-reuse' = 'true';
SET 'table.exec.state.ttl' = '1 h';
-- Our own RocksDB settings are for few reads, and the peer has one for every event.
SET 'state.backend.rocksdb.compaction.style' = 'LEVEL';

CREATE CATALOG lake WITH (
  'type' = 'iceberg', 'catalog-type' = 'rest', 'uri' = '{{catalog}}', 'io-impl' = 'org.apache.iceberg.aws.s3.S3FileIO');

CREATE TEMPORARY TABLE raw_topic (
  event_timestamp BIGINT,
  received_at BIGINT,
  source_partition INT METADATA FROM 'partition' VIRTUAL,
  source_offset BIGINT METADATA FROM 'offset' VIRTUAL,
  arrival AS PROCTIME()
) WITH (
  'connector' = 'kafka',
  'scan.startup.mode' = 'earliest-offset',
  'properties.bootstrap.servers' = '{{kafka}}',
  'properties.group.id' = 'flink-sql',
  'properties.max.poll.records' = '5000',
  'format' = 'avro-confluent',
  'avro-confluent.url' = '{{registry}}');

CREATE TEMPORARY TABLE all_requests (
  id STRING,
  imp ARRAY<ROW<
    id STRING,
    banner ROW<w INT, h INT>,
    video ROW<maxduration INT, w INT, h INT>,
    audio ROW<maxduration INT>,
    `native` ROW<ver STRING>,
    pmp ROW<private_auction INT, deals ARRAY<ROW<id STRING>>>,
    tagid STRING,
    bidfloor DECIMAL(18, 6),
    bidfloorcur STRING,
    secure INT,
    qty ROW<multiplier DECIMAL(18, 6)>>>,
  site ROW<id STRING, `domain` STRING, cat ARRAY<STRING>, publisher ROW<id STRING>>,
  app ROW<id STRING, cat ARRAY<STRING>, bundle STRING, publisher ROW<id STRING>>,
  dooh ROW<id STRING, publisher ROW<id STRING>>,
  device ROW<
    geo ROW<lat DOUBLE, lon DOUBLE, country STRING, region STRING, city STRING>,
    lmt INT, ip STRING, ipv6 STRING, devicetype INT, make STRING, os STRING, ifa STRING>,
  `user` ROW<id STRING, consent STRING, eids ARRAY<ROW<`source` STRING>>>,
  test INT,
  `at` INT,
  tmax INT,
  cur ARRAY<STRING>,
  `source` ROW<tid STRING, schain ROW<nodes ARRAY<ROW<asi STRING>>>>,
  regs ROW<coppa INT, gdpr INT, us_privacy STRING, gpp_sid ARRAY<INT>>)
WITH ('topic' = 'bid-requests') LIKE raw_topic;

CREATE TEMPORARY VIEW distinct_requests AS
SELECT * FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY id ORDER BY arrival) AS attempt FROM all_requests)
WHERE attempt = 1;

CREATE TEMPORARY VIEW request_rows AS
SELECT
  r.id AS request_id,
  i.id AS imp_id,
  CAST(i.id AS INT),
  ARRAY[CASE WHEN i.banner IS NOT NULL THEN 'banner' WHEN i.video IS NOT NULL THEN 'video' WHEN i.audio IS NOT NULL THEN 'audio' ELSE 'native' END],
  i.tagid,
  i.banner.w,
  i.banner.h,
  i.video.w AS video_w,
  i.video.h AS video_h,
  COALESCE(i.video.maxduration, i.audio.maxduration),
  i.secure,
  COALESCE(i.bidfloor, 0),
  COALESCE(i.bidfloorcur, 'USD'),
  i.qty.multiplier AS imp_multiplier,
  CASE WHEN i.pmp.deals IS NOT NULL THEN ARRAY[i.pmp.deals[1].id] END,
  COALESCE(i.pmp.private_auction = 1, FALSE),
  r.site.id,
  r.site.`domain` AS site_domain,
  r.site.cat AS site_cat,
  r.app.id AS app_id,
  r.app.bundle AS app_bundle,
  r.app.cat,
  r.dooh.id AS dooh_id,
  COALESCE(r.site.publisher.id, r.app.publisher.id, r.dooh.publisher.id) AS publisher_id,
  CASE r.device.devicetype
    WHEN 1 THEN 'MOBILE' WHEN 2 THEN 'DESKTOP' WHEN 3 THEN 'CONNECTED_TV' WHEN 4 THEN 'PHONE' WHEN 5 THEN 'TABLET'
    WHEN 6 THEN 'CONNECTED_DEVICE' WHEN 7 THEN 'SET_TOP_BOX' WHEN 8 THEN 'OUT_OF_HOME' END AS device_type,
  r.device.os,
  r.device.make,
  COALESCE(r.device.ip, r.device.ipv6),
  r.device.ifa,
  r.device.geo.country AS country,
  r.device.geo.region AS region,
  r.device.geo.city,
  r.device.geo.lat,
  r.device.geo.lon,
  r.`user`.id AS user_id,
  CASE WHEN r.`user`.eids IS NOT NULL THEN ARRAY[r.`user`.eids[1].`source`] END,
  CASE WHEN r.`source`.schain.nodes IS NOT NULL THEN ARRAY[r.`source`.schain.nodes[1].asi] END,
  r.`source`.tid,
  COALESCE(r.`at`, 2),
  r.tmax,
  r.cur[1],
  r.regs.us_privacy,
  r.regs.gpp_sid,
  r.regs.coppa = 1,
  r.regs.gdpr = 1,
  r.`user`.consent IS NOT NULL,
  r.device.lmt = 1,
  COALESCE(r.test = 1, FALSE) AS is_test,
  TO_TIMESTAMP_LTZ(r.event_timestamp, 3),
  TO_TIMESTAMP_LTZ(r.received_at, 3),
  r.source_partition,
  r.source_offset,
  CAST(i.id AS INT) - 1,
  CARDINALITY(r.imp),
  r.received_at - r.event_timestamp > 300000,
  CAST(NULL AS ARRAY<STRING>),
  CASE WHEN i.banner IS NOT NULL THEN 'banner' WHEN i.video IS NOT NULL THEN 'video' WHEN i.audio IS NOT NULL THEN 'audio' ELSE 'native' END AS media_type,
  CAST(NULL AS BOOLEAN),
  CAST(NULL AS TIMESTAMP_LTZ(3)),
  CAST(NULL AS BOOLEAN),
  CAST(NULL AS STRING)
FROM distinct_requests r
CROSS JOIN UNNEST(r.imp) AS i (id, banner, video, audio, `native`, pmp, tagid, bidfloor, bidfloorcur, secure, qty);

INSERT INTO lake.db.bid_requests SELECT * FROM request_rows;

-- The joins keep only the columns that they pass on, for the state's hour.
CREATE TEMPORARY TABLE all_responses (
  id STRING,
  bidid STRING,
  cur STRING,
  nbr INT,
  seatbid ARRAY<ROW<seat STRING, bid ARRAY<ROW<
    id STRING, impid STRING, price DECIMAL(18, 6), adid STRING, adomain ARRAY<STRING>, cid STRING, crid STRING, dealid STRING,
    ext ROW<advertiser_id STRING, ad_group_id STRING>>>>>)
WITH ('topic' = 'bid-responses') LIKE raw_topic;

CREATE TEMPORARY TABLE all_impressions (
  impression_id STRING, request_id STRING, response_id STRING, bid_id STRING, imp_id STRING, bidder_id STRING,
  win_price DECIMAL(18, 6), win_currency STRING, multiplier DECIMAL(18, 6))
WITH ('topic' = 'impressions') LIKE raw_topic;

CREATE TEMPORARY TABLE all_clicks (
  click_id STRING, impression_id STRING, click_url STRING, cost DECIMAL(18, 6), cost_currency STRING)
WITH ('topic' = 'clicks') LIKE raw_topic;

CREATE TEMPORARY TABLE all_conversions (
  conversion_id STRING, click_id STRING, amount DECIMAL(18, 6), currency STRING, user_id STRING, test INT)
WITH ('topic' = 'conversions') LIKE raw_topic;

CREATE TEMPORARY VIEW responses AS
SELECT * FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY id, seat ORDER BY arrival) AS attempt FROM (SELECT *, seatbid[1].seat AS seat FROM all_responses)) WHERE attempt = 1;

CREATE TEMPORARY VIEW impressions AS
SELECT * FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY impression_id ORDER BY arrival) AS attempt FROM all_impressions) WHERE attempt = 1;

CREATE TEMPORARY VIEW clicks AS
SELECT * FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY click_id ORDER BY arrival) AS attempt FROM all_clicks) WHERE attempt = 1;

CREATE TEMPORARY VIEW conversions AS
SELECT * FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY conversion_id ORDER BY arrival) AS attempt FROM all_conversions) WHERE attempt = 1;

-- It takes only the first seat of a response.
CREATE TEMPORARY VIEW bids AS
SELECT COALESCE(bidid, r.id) AS response_id, r.id AS request_id, b.id AS bid_id, impid AS imp_id, seat AS bidder_id, price AS bid_price,
  cur AS bid_currency, adomain[1] AS ad_domain, b.ext.advertiser_id, cid AS campaign_id, b.ext.ad_group_id, adid AS ad_id,
  crid AS creative_id, dealid AS deal_id, event_timestamp, received_at, source_partition, source_offset
FROM (SELECT *, seatbid[1].bid AS seat_bids FROM responses) r
CROSS JOIN UNNEST(seat_bids) AS b (id, impid, price, adid, adomain, cid, crid, dealid, ext);

CREATE TEMPORARY VIEW joined_impressions AS
SELECT impression_id, i.request_id, i.response_id, i.bid_id, i.imp_id, i.bidder_id, win_price, win_currency, multiplier,
  CAST(CAST(win_price AS DECIMAL(12, 6)) * CAST(COALESCE(multiplier, 1) AS DECIMAL(10, 6)) * 0.001 AS DECIMAL(28, 12)) AS spend_usd,
  bid_price, bid_currency, campaign_id, ad_group_id, ad_id, advertiser_id, creative_id, ad_domain, publisher_id, device_type, country, region, user_id,
  site_domain, app_bundle, media_type, deal_id, is_test, i.event_timestamp, i.received_at, i.source_partition, i.source_offset
FROM impressions i
JOIN request_rows r ON r.request_id = i.request_id AND r.imp_id = i.imp_id
JOIN bids b ON b.request_id = i.request_id AND b.imp_id = i.imp_id AND b.bidder_id = i.bidder_id;

CREATE TEMPORARY VIEW joined_clicks AS
SELECT click_id, c.impression_id, request_id, response_id, bid_id, imp_id, bidder_id, click_url, cost, cost_currency,
  CAST(cost AS DECIMAL(28, 12)) AS spend_usd,
  campaign_id, ad_group_id, ad_id, advertiser_id, creative_id, ad_domain, publisher_id, device_type, country, region, user_id,
  site_domain, app_bundle, media_type, deal_id, is_test, c.event_timestamp, c.received_at, c.source_partition, c.source_offset
FROM clicks c
JOIN joined_impressions i ON i.impression_id = c.impression_id;

INSERT INTO lake.db.bid_responses (response_id, request_id, bid_id, imp_id, bidder_id, bid_price, bid_currency, ad_domain,
  advertiser_id, campaign_id, ad_group_id, ad_id, creative_id, deal_id,
  event_timestamp, received_at, source_partition, source_offset, source_row_index, source_row_count, is_late)
SELECT response_id, request_id, bid_id, imp_id, bidder_id, bid_price, bid_currency, ad_domain,
  advertiser_id, campaign_id, ad_group_id, ad_id, creative_id, deal_id,
  TO_TIMESTAMP_LTZ(event_timestamp, 3), TO_TIMESTAMP_LTZ(received_at, 3), source_partition, source_offset, 0, 1, received_at - event_timestamp > 300000
FROM bids;

INSERT INTO lake.db.no_bids (request_id, response_id, no_bid_reason,
  event_timestamp, received_at, source_partition, source_offset, source_row_index, source_row_count, is_late)
SELECT id, COALESCE(bidid, id), nbr,
  TO_TIMESTAMP_LTZ(event_timestamp, 3), TO_TIMESTAMP_LTZ(received_at, 3), source_partition, source_offset, 0, 1, received_at - event_timestamp > 300000
FROM responses WHERE seat IS NULL;

INSERT INTO lake.db.impressions (impression_id, request_id, response_id, bid_id, imp_id, bidder_id, win_price, win_currency,
  multiplier, spend_usd, bid_price, bid_currency,
  campaign_id, ad_group_id, ad_id, advertiser_id, creative_id, ad_domain, publisher_id, device_type, device_geo_country, device_geo_region, user_id,
  site_domain, app_bundle, media_type, deal_id, is_test, event_timestamp, received_at, source_partition, source_offset, source_row_index, source_row_count, is_late)
SELECT impression_id, request_id, response_id, bid_id, imp_id, bidder_id, win_price, win_currency,
  multiplier, spend_usd, bid_price, bid_currency,
  campaign_id, ad_group_id, ad_id, advertiser_id, creative_id, ad_domain, publisher_id, device_type, country, region, user_id,
  site_domain, app_bundle, media_type, deal_id, is_test,
  TO_TIMESTAMP_LTZ(event_timestamp, 3), TO_TIMESTAMP_LTZ(received_at, 3), source_partition, source_offset, 0, 1, received_at - event_timestamp > 300000
FROM joined_impressions;

INSERT INTO lake.db.clicks (click_id, impression_id, request_id, response_id, bid_id, imp_id, bidder_id, click_url, cost,
  cost_currency, spend_usd,
  campaign_id, ad_group_id, ad_id, advertiser_id, creative_id, ad_domain, publisher_id, device_type, device_geo_country, device_geo_region, user_id,
  site_domain, app_bundle, media_type, deal_id, is_test, event_timestamp, received_at, source_partition, source_offset, source_row_index, source_row_count, is_late)
SELECT click_id, impression_id, request_id, response_id, bid_id, imp_id, bidder_id, click_url, cost,
  cost_currency, spend_usd,
  campaign_id, ad_group_id, ad_id, advertiser_id, creative_id, ad_domain, publisher_id, device_type, country, region, user_id,
  site_domain, app_bundle, media_type, deal_id, is_test,
  TO_TIMESTAMP_LTZ(event_timestamp, 3), TO_TIMESTAMP_LTZ(received_at, 3), source_partition, source_offset, 0, 1, received_at - event_timestamp > 300000
FROM joined_clicks;

INSERT INTO lake.db.conversions (conversion_id, click_id, amount, currency, user_id, is_test,
  event_timestamp, received_at, source_partition, source_offset, source_row_index, source_row_count, is_late)
SELECT conversion_id, click_id, amount, currency, user_id, COALESCE(test = 1, FALSE),
  TO_TIMESTAMP_LTZ(event_timestamp, 3), TO_TIMESTAMP_LTZ(received_at, 3), source_partition, source_offset, 0, 1, received_at - event_timestamp > 300000
FROM conversions;

CREATE TEMPORARY VIEW billed AS
SELECT *, PROCTIME() AS summed_at FROM (
  SELECT event_timestamp, campaign_id, ad_group_id, ad_id, advertiser_id, device_type, country, region, spend_usd, 1 AS shown
  FROM joined_impressions WHERE NOT is_test
  UNION ALL
  SELECT event_timestamp, campaign_id, ad_group_id, ad_id, advertiser_id, device_type, country, region, spend_usd, 0
  FROM joined_clicks WHERE NOT is_test);

-- Deltas, as ours are: what each minute has gained in two seconds.
INSERT INTO lake.db.metric_deltas (window_start, resolution, campaign_id, ad_group_id, ad_id, advertiser_id, device_type,
  country, region, impressions, clicks, spend_usd)
SELECT TO_TIMESTAMP_LTZ(event_timestamp / 60000 * 60000, 3), 'DELTA', campaign_id, ad_group_id, ad_id, advertiser_id, device_type,
  country, region, SUM(shown), SUM(1 - shown), COALESCE(SUM(spend_usd), 0)
FROM TUMBLE(TABLE billed, DESCRIPTOR(summed_at), INTERVAL '2' SECONDS)
GROUP BY window_start, window_end, event_timestamp / 60000 * 60000, campaign_id, ad_group_id, ad_id, advertiser_id, device_type, country, region;

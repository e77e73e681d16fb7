-- The peer: bid requests from Kafka straight into a table with our columns. It is spared our validation, content rules
-- and masking, takes an imp's position from its id, and keeps only the first deal and supply chain node.
SET 'pipeline.object-reuse' = 'true';
SET 'table.exec.state.ttl' = '1 h';
-- Our own RocksDB settings are for few reads, and the peer has one for every event.
SET 'state.backend.rocksdb.compaction.style' = 'LEVEL';
SET 'parallelism.default' = '2';
SET 'taskmanager.numberOfTaskSlots' = '2';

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
  'properties.group.id' = '{{run}}',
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
  CAST(NULL AS BOOLEAN)
FROM {{requests}} r
CROSS JOIN UNNEST(r.imp) AS i (id, banner, video, audio, `native`, pmp, tagid, bidfloor, bidfloorcur, secure, qty);

INSERT INTO lake.db.{{run}}_bid_requests SELECT * FROM request_rows;

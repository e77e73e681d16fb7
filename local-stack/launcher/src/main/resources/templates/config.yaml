jobmanager.bind-host: 127.0.0.1
taskmanager.bind-host: 127.0.0.1
rest.address: 127.0.0.1
rest.bind-address: 127.0.0.1
rest.port: {{job.port}}
rest.bind-port: "{{job.port}}"
# The process would stay up this long after a stop, for someone to fetch the savepoint's path.
rest.async.store-duration: 1s
web.submit.enable: false
metrics.fetcher.update-interval: 1s
io.tmp.dirs: "{{run}}/tmp"

parallelism.default: {{parallelism}}
taskmanager.numberOfTaskSlots: {{parallelism}}
taskmanager.memory.managed.size: 384m

state.backend.type: rocksdb
state.backend.rocksdb.use-bloom-filter: true
# Every checkpoint flushes a small file that overlaps all others, and leveled compaction would rewrite a level for it.
state.backend.rocksdb.compaction.style: UNIVERSAL
state.backend.rocksdb.options-factory: io.bidlake.job.RocksDbOptions
state.backend.rocksdb.compression.per.level: [NO_COMPRESSION, LZ4_COMPRESSION]
execution.checkpointing.interval: {{checkpoints}}
execution.checkpointing.incremental: true
execution.checkpointing.dir: "file://{{data}}"
execution.checkpointing.savepoint-dir: "file://{{data}}"
execution.checkpointing.externalized-checkpoint-retention: RETAIN_ON_CANCELLATION

restart-strategy.type: exponential-delay
restart-strategy.exponential-delay.max-backoff: 10s

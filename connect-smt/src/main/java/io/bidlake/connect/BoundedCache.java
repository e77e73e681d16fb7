package io.bidlake.connect;

import java.util.IdentityHashMap;
import java.util.function.Function;

/** Keeps what was derived from the schemas seen last. Not thread-safe, as a task uses its plugins from one thread. */
public final class BoundedCache<K, V> {
    private static final int CAPACITY = 64;

    // By identity, because hashing a schema for every record costs more than transforming the record.
    private final IdentityHashMap<K, V> entries = new IdentityHashMap<>();
    private final Function<K, V> derive;

    public BoundedCache(Function<K, V> derive) {
        this.derive = derive;
    }

    public V get(K key) {
        V value = entries.get(key);
        if (value == null) {
            if (entries.size() >= CAPACITY) {
                entries.clear();
            }
            value = derive.apply(key);
            entries.put(key, value);
        }
        return value;
    }
}

package io.bidlake.books;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import io.bidlake.services.Failure;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Turns rows into records and back. A column such as {@code for_period} is the component {@code forPeriod}. */
final class Rows {
    private static final ObjectMapper MAPPER = JsonMapper.builder()
            .addModule(new JavaTimeModule())
            .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
            .visibility(PropertyAccessor.IS_GETTER, JsonAutoDetect.Visibility.NONE)
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
            .build();

    private Rows() {}

    static <T> T as(Class<T> type, Map<String, Object> row) {
        try {
            return MAPPER.convertValue(row, type);
        } catch (IllegalArgumentException e) {
            throw new Failure(
                    "A row of the books was changed by hand, and is no valid " + type.getSimpleName() + ": "
                            + new TreeMap<>(row),
                    e);
        }
    }

    static Map<?, ?> of(Object record) {
        return MAPPER.convertValue(record, Map.class);
    }

    static <T> List<T> read(Sql sql, Query query, Class<T> type) {
        List<T> records = new ArrayList<>();
        sql.forEachNamedRow(query, row -> records.add(as(type, row)));
        return records;
    }

    static Party partyOf(Map<String, Object> row) {
        return new Party(PartyType.valueOf(String.valueOf(row.get("party_type"))), String.valueOf(row.get("party_id")));
    }

    /** A condition that takes that party's rows, or without one all. */
    static Query ofParty(@Nullable Party party) {
        return party == null
                ? Query.of("true")
                : Query.of("party_type = :type AND party_id = :id")
                        .with("type", party.type())
                        .with("id", party.id());
    }

    /** For a query that gives each party's rows one after another. */
    static void forEachParty(Sql sql, Query query, BiConsumer<Party, List<Map<String, Object>>> reader) {
        forEachGroup(sql, query, Rows::partyOf, reader);
    }

    /** For a query that is ordered by the key. */
    static <K> void forEachGroup(
            Sql sql,
            Query query,
            Function<Map<String, Object>, K> key,
            BiConsumer<K, List<Map<String, Object>>> reader) {
        List<Map<String, Object>> group = new ArrayList<>();
        Runnable flush = () -> {
            if (!group.isEmpty()) {
                reader.accept(key.apply(group.get(0)), List.copyOf(group));
                group.clear();
            }
        };
        sql.forEachNamedRow(query, row -> {
            if (!group.isEmpty() && !key.apply(row).equals(key.apply(group.get(0)))) {
                flush.run();
            }
            group.add(row);
        });
        flush.run();
    }
}

package io.bidlake.openrtb.encoding;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The numbers of OpenRTB's fields in protobuf, from {@code openrtb-protobuf.txt}. */
final class ProtobufFields {
    /** The type is text, int, double, or a message's name. */
    record Field(String name, String type, boolean repeated) {}

    private static final Pattern FIELD = Pattern.compile("(\\d+) (\\w+) ?(\\[?)(\\w*)");
    private static final Map<String, Map<Long, Field>> MESSAGES = load();

    private ProtobufFields() {}

    static Map<Long, Field> of(String message) {
        return requireNonNull(MESSAGES.get(message), message);
    }

    private static Map<String, Map<Long, Field>> load() {
        Map<String, Map<Long, Field>> messages = new HashMap<>();
        try (InputStream table = ProtobufFields.class.getResourceAsStream("/openrtb-protobuf.txt")) {
            new String(table.readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> line.matches("\\w+: .*"))
                    .forEach(line -> messages.put(
                            line.substring(0, line.indexOf(':')),
                            FIELD.matcher(line)
                                    .results()
                                    .collect(Collectors.toMap(
                                            field -> Long.valueOf(field.group(1)),
                                            field -> new Field(
                                                    field.group(2),
                                                    field.group(4).isEmpty() ? "text" : field.group(4),
                                                    !field.group(3).isEmpty())))));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return messages;
    }
}

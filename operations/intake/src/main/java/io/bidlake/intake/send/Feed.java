package io.bidlake.intake.send;

import io.bidlake.openrtb.mapping.Mapping;
import io.bidlake.openrtb.reading.AddedField;
import io.bidlake.openrtb.reading.Slot;
import io.bidlake.openrtb.rows.DeclaredColumns;
import io.bidlake.schemas.RawTopic;
import io.bidlake.services.Failure;
import io.bidlake.settings.TextFiles;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said of some files.
 *
 * @param mapping null if they are in our shape, as far as is known here
 * @param keepsAllColumns whether CSV's columns that nothing reads are passed on too
 * @param exchange that of the events which name none
 */
public record Feed(
        RawTopic topic,
        @Nullable Charset encoding,
        @Nullable Character decimalMark,
        @Nullable Mapping mapping,
        DeclaredColumns columns,
        boolean keepsAllColumns,
        @Nullable String exchange) {

    /** Throws a {@link Failure} that names the file and what is wrong in it. */
    public static <T> T read(Path file, Function<String, T> parser) {
        String text = TextFiles.read(file);
        try {
            return parser.apply(text);
        } catch (IllegalArgumentException e) {
            throw new Failure(file + ": " + e.getMessage(), e);
        }
    }

    Mapping mappingOrPlain() {
        return mapping == null ? Mapping.plain(topic) : mapping;
    }

    /** The event's own id. */
    Slot idField() {
        return mappingOrPlain().shape().first();
    }

    /** The paths, beyond our own fields, that the mapping's filter or a declared column reads. */
    Stream<String> otherPaths() {
        return Stream.concat(mappingOrPlain().filters().stream(), declared().map(AddedField::path));
    }

    Stream<AddedField> declared() {
        return topic.facts().stream().flatMap(table -> columns.of(table).stream());
    }
}

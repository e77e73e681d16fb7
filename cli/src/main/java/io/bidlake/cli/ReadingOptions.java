package io.bidlake.cli;

import io.bidlake.intake.send.Feed;
import io.bidlake.openrtb.mapping.Mapping;
import io.bidlake.openrtb.mapping.Mappings;
import io.bidlake.openrtb.rows.DeclaredColumns;
import io.bidlake.schemas.RawTopic;
import io.bidlake.services.Failure;
import io.bidlake.settings.JsonFiles;
import io.bidlake.settings.Profile;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a user's files are read. */
final class ReadingOptions {
    @Option(
            names = "--encoding",
            paramLabel = "CHARSET",
            description = "Of all the text, such as windows-1252. Default: UTF-8, UTF-16 or UTF-32, as detected.")
    private @Nullable Charset encoding;

    @Option(
            names = "--decimal-mark",
            paramLabel = "MARK",
            description = "'.' or ',', for CSV whose numbers leave it in doubt.")
    private @Nullable Character decimalMark;

    @Option(
            names = "--time-zone",
            paramLabel = "ZONE",
            description = "Of times that name none, such as America/Chicago. Default: the mapping's, else UTC.")
    private @Nullable String timeZone;

    @Option(
            names = "--mappings",
            paramLabel = "FILE",
            description = "For files that are not in our shape, such as config/example-xandr.json. Default: the job's.")
    private @Nullable Path mappingsFile;

    /** Null if the files are in our shape, as far as is known here. */
    @Nullable
    Mapping mapping(RawTopic topic, Profile profile) {
        return mappings(profile)
                .of(topic)
                // Even one that changes nothing keeps the job from applying its own.
                .or(() -> Optional.of(Mapping.plain(topic)).filter(plain -> mappingsFile != null))
                .map(Mapping::markingAll)
                .or(() -> Optional.of(Mapping.plain(topic)).filter(plain -> timeZone != null))
                .map(this::inZone)
                .orElse(null);
    }

    Mapping ofReports(Profile profile) {
        return inZone(mappings(profile).report());
    }

    private Mappings mappings(Profile profile) {
        return Optional.ofNullable(mappingsFile)
                .or(() -> profile.file("job.mappings"))
                .map(file -> Feed.read(file, Mappings::parse))
                .orElse(Mappings.NONE);
    }

    private Mapping inZone(Mapping mapping) {
        return timeZone == null ? mapping : mapping.inZone(JsonFiles.zone(timeZone));
    }

    Feed feed(
            RawTopic topic,
            @Nullable Mapping mapping,
            DeclaredColumns columns,
            boolean keepsAllColumns,
            @Nullable String exchange) {
        if (decimalMark != null && decimalMark != '.' && decimalMark != ',') {
            throw new Failure("--decimal-mark is '.' or ','.");
        }
        return new Feed(topic, encoding, decimalMark, mapping, columns, keepsAllColumns, exchange);
    }
}

package io.bidlake.watch.reports;

import static io.bidlake.settings.JsonFiles.check;
import static io.bidlake.settings.JsonFiles.text;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.services.Problems;
import io.bidlake.settings.JsonFiles;
import io.bidlake.settings.Profile;
import io.bidlake.watch.delivery.DeliveryFile;
import io.bidlake.watch.delivery.Mail;
import io.bidlake.watch.delivery.Mailbox;
import io.bidlake.watch.delivery.Smtp;
import io.bidlake.watch.delivery.Undelivered;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** An entry of {@code reports.json}: when to ask what, and where the answer goes. */
public record Report(
        Schedule schedule,
        Question question,
        List<Mailbox> mailboxes,
        @Nullable Path folder) {
    public static final DeliveryFile<Report> FILE = new DeliveryFile<>("monitor.reports", "report", Report::parse);

    /** With the offset, since the clocks show an hour twice each autumn. */
    private static final DateTimeFormatter IN_NAMES = DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HHmmXX", Locale.ROOT);

    private static Report parse(JsonNode entry, Optional<Smtp> smtp) {
        JsonFiles.checkKeys(entry, List.of("schedule", "time_zone", "query", "range", "token", "email", "folder"));
        check(entry.has("email") != entry.has("folder"), "it needs exactly one of email and folder");
        Path folder = entry.has("folder") ? Path.of(text(entry, "folder", "")) : null;
        check(folder == null || folder.isAbsolute(), "folder must be a full path, such as /var/lib/bidlake/reports");
        ZoneId zone = JsonFiles.zone(text(entry, "time_zone", "UTC"));
        return new Report(
                Schedule.parse(text(entry, "schedule", ""), zone),
                Question.parse(entry, zone),
                folder == null ? Mailbox.parse(entry, smtp) : List.of(),
                folder);
    }

    /** Asks the API, and gives for each address or file what takes the answer there. */
    public Map<String, Runnable> prepare(Profile profile, String name, ZonedDateTime run) {
        Mail.Csv csv =
                new Mail.Csv(name + "-" + IN_NAMES.format(run) + ".csv", new ApiClient(profile).csv(question, run));
        if (folder != null) {
            Path file = folder.resolve(csv.name());
            return Map.of(file.toString(), () -> write(file, csv.content()));
        }
        String range = question.span(run)
                .map(span -> "From " + span.from().toOffsetDateTime() + " up to "
                        + span.to().toOffsetDateTime() + ".\n")
                .orElse("");
        Mail mail = new Mail(
                UUID.nameUUIDFromBytes(csv.name().getBytes(UTF_8)).toString(),
                "[bidlake] " + name + ", " + run.toLocalDate() + " " + run.toLocalTime(),
                "The report " + name + " is attached.\n" + range,
                csv);
        Map<String, Runnable> sendings = new LinkedHashMap<>();
        mailboxes.forEach(mailbox ->
                sendings.put(csv.name() + " for " + mailbox.address().getAddress(), () -> mailbox.send(mail)));
        return sendings;
    }

    /** Whoever watches the folder sees the whole file or none. */
    private static void write(Path file, byte[] content) {
        Path draft = file.resolveSibling("." + UUID.randomUUID() + ".tmp");
        try {
            Files.createDirectories(file.resolveSibling(".").normalize());
            try {
                Files.write(draft, content, StandardOpenOption.CREATE_NEW, StandardOpenOption.SYNC);
                Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(draft);
            }
        } catch (IOException e) {
            throw new Undelivered(
                    Undelivered.Kind.OUTAGE,
                    "cannot write " + file + ": " + Problems.describe(e).replace(draft.toString(), "its draft"));
        }
    }
}

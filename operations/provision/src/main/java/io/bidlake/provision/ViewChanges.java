package io.bidlake.provision;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Problems;
import io.bidlake.settings.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.catalog.ViewCatalog;

/** The views of {@code sql/views/}, in the order of their files' names. Each remembers the text that it was made from. */
final class ViewChanges {
    private static final String SOURCE_HASH = "bidlake.source-hash";
    private static final Pattern NAME = Pattern.compile("(?im)^CREATE OR REPLACE VIEW (\\w+\\.\\w+)");

    private ViewChanges() {}

    static List<Change> of(Deployment deployment) {

        List<Change> changes = new ArrayList<>();
        for (Path file : files(Deployment.installationRoot().resolve("sql/views"))) {
            String sql = TextFiles.read(file);
            Matcher named = NAME.matcher(sql);
            if (!named.find()) {
                throw new Failure(file + " needs a line that starts with CREATE OR REPLACE VIEW namespace.name.");
            }
            TableIdentifier name = TableIdentifier.parse(named.group(1).toLowerCase(Locale.ROOT));
            change(deployment, name, sql, () -> execute(deployment, file, sql)).ifPresent(changes::add);
        }
        return changes;
    }

    private static Optional<Change> change(Deployment deployment, TableIdentifier name, String sql, Runnable define) {
        // In Glue, Trino keeps views in a form of its own, which has no place for the hash.
        if (!(deployment.catalog() instanceof ViewCatalog catalog)) {
            return Optional.of(new Change("create or replace view " + name, define));
        }
        String hash = UUID.nameUUIDFromBytes(sql.getBytes(UTF_8)).toString();
        boolean exists = catalog.viewExists(name);
        if (exists && hash.equals(catalog.loadView(name).properties().get(SOURCE_HASH))) {
            return Optional.empty();
        }
        return Optional.of(new Change((exists ? "replace view " : "create view ") + name, () -> {
            define.run();
            catalog.loadView(name).updateProperties().set(SOURCE_HASH, hash).commit();
        }));
    }

    private static List<Path> files(Path folder) {
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file -> file.toString().endsWith(".sql"))
                    .sorted()
                    .toList();
        } catch (IOException e) {
            throw new Failure(Problems.describe(e), e);
        }
    }

    private static void execute(Deployment deployment, Path file, String sql) {
        try (Connection trino = deployment.openTrino();
                Statement statement = trino.createStatement()) {
            statement.execute(sql.strip().replaceFirst(";$", ""));
        } catch (SQLException e) {
            throw new Failure(file + ": " + Problems.describe(e), e);
        }
    }
}

package io.bidlake.cli;

import io.bidlake.books.BookedFacts;
import io.bidlake.cli.terminal.Progress;
import io.bidlake.lake.maintain.Maintenance;
import io.bidlake.lake.maintain.Maintenance.Mode;
import io.bidlake.lake.maintain.Retention;
import io.bidlake.lake.maintain.Verified;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Notes;
import io.bidlake.services.Polling;
import io.bidlake.services.Problems;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "maintain",
        description =
                "Settles, rolls up the metrics, shows or deletes what is past its age, and compacts the tables. Safe to repeat, and while data arrives.")
final class MaintainCommand extends DeploymentCommand {
    @Option(
            names = "--retention",
            split = ",",
            arity = "0..1",
            fallbackValue = "minutes,hours,days,facts,quarantine,archive,payloads,money_payloads",
            paramLabel = "TIER",
            description =
                    "Delete by age, for all tiers or for these: minutes, hours, days, facts, quarantine, archive, payloads, money_payloads. Without it no row is deleted, and only the payloads of new rejects are cleared.")
    private Set<Retention.Tier> enforced = EnumSet.noneOf(Retention.Tier.class);

    @Option(
            names = "--keep",
            split = ",",
            paramLabel = "TIER=AGE",
            description =
                    "Ages, in place of minutes=30d,hours=365d,days=730d,facts=30d,quarantine=7d,payloads=7d,money_payloads=90d. The archive's is the quarantine's, unless it is given. Each is at least 1d; m is minutes.")
    private Map<Retention.Tier, Duration> ages = new EnumMap<>(Retention.Tier.class);

    @Option(
            names = "--keep-snapshots",
            paramLabel = "DURATION",
            description = "How long every snapshot is kept, for time travel and for running queries. Default: 15m.")
    private Duration snapshotAge = Duration.ofMinutes(15);

    @Option(
            names = "--keep-tags",
            paramLabel = "DURATION",
            description = "How far back the hourly and daily tags reach; 0s for none. Default: 7d.")
    private Duration tagAge = Duration.ofDays(7);

    @Option(
            names = "--verify",
            description =
                    "Then verify the days that have ended since the last one that passed, as --every does. Exits 1 if one fails.")
    private boolean verify;

    @Option(
            names = "--every",
            paramLabel = "DURATION",
            description =
                    "Keep running, with a round after each such pause. A round that fails is reported, and the next still comes.")
    private @Nullable Duration pause;

    @Option(
            names = "--reconcile",
            description = "First remove doubled rows and ids, and make the metrics equal the facts.")
    private boolean reconcile;

    @Option(names = "--dry-run", description = "Say what would be done.")
    private boolean dryRun;

    @Mixin
    private AcceptOption accept = new AcceptOption();

    /** Throws if the options do not go together. */
    void check() {
        if (!accept.accepted().isEmpty() && pause != null) {
            throw new Failure("--accept is for what you have seen, so it does not go with --every.");
        }
        Retention.check(ages);
    }

    @Override
    int run(Deployment deployment) {
        check();
        while (pause != null) {
            Polling.pause(pause);
            // Opened anew, so that a round sees the files and settings of its own time.
            try (Deployment current = open()) {
                System.out.println(Instant.now());
                round(current);
            } catch (IOException | RuntimeException e) {
                System.out.println("The round failed: " + Problems.describe(e));
            }
        }
        round(deployment);
        return verify && Verified.read(new Notes(deployment.catalog())).failedAt() != 0 ? 1 : 0;
    }

    private boolean isOn(Mode mode) {
        return switch (mode) {
            case RECONCILE -> reconcile;
            case DRY_RUN -> dryRun;
            case VERIFY -> verify;
            case SCHEDULED -> pause != null;
        };
    }

    private void round(Deployment deployment) {
        Set<Mode> modes = EnumSet.allOf(Mode.class);
        modes.removeIf(mode -> !isOn(mode));
        Maintenance round = new Maintenance(
                new Retention(ages, enforced, Instant.now()),
                snapshotAge,
                tagAge,
                modes,
                accept.accepted(),
                BookedFacts::new);
        Progress.of(status -> {
            round.run(deployment, Progress::report, status);
            return true;
        });
        System.out.println("Done.");
    }
}

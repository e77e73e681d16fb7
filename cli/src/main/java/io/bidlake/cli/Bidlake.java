package io.bidlake.cli;

import io.bidlake.local.StackException;
import io.bidlake.services.Problems;
import io.bidlake.settings.Durations;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.UsageMessageSpec;

/** The {@code bidlake} command. */
@Command(
        name = "bidlake",
        description =
                "OpenRTB events in Kafka become Iceberg tables that you can bill from. Start with: ./bidlake demo. To measure it: ./bidlake bench --help",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = Bidlake.Version.class,
        sortOptions = false,
        usageHelpWidth = 110,
        subcommands = {
            DemoCommand.class,
            UpCommand.class,
            DownCommand.class,
            StatusCommand.class,
            SendCommand.class,
            GenerateCommand.class,
            LinkCommand.class,
            SqlCommand.class,
            SettleCommand.class,
            VerifyCommand.class,
            StatementCommand.class,
            AdjustCommand.class,
            CloseCommand.class,
            InvoiceCommand.class,
            DiscrepanciesCommand.class,
            VoidCommand.class,
            ReleaseCommand.class,
            UndoCommand.class,
            EraseCommand.class,
            CheckCommand.class,
            PlanCommand.class,
            ApplyCommand.class,
            RenderCommand.class,
            ScaffoldCommand.class,
            RepairCommand.class,
            ReplayCommand.class,
            DeadLettersCommand.class,
            UnblockCommand.class,
            RealignCommand.class,
            MaintainCommand.class,
            MonitorCommand.class,
            ApiCommand.class,
            CollectCommand.class,
            JobCommand.class,
            NotifyCommand.class,
            ReportCommand.class
        })
public final class Bidlake {
    /** Each stands above the command that it is filed under, and covers all up to the next. */
    private static final Map<String, String> HEADINGS = Map.of(
            "demo", "Every day",
            "statement", "Every month",
            "void", "Correcting by hand",
            "check", "Changing settings, schemas and connectors",
            "repair", "After a fault",
            "maintain", "Running a deployment");

    public static void main(String[] args) {
        CommandLine line = commandLine(new Bidlake());
        line.getHelpSectionMap().put(UsageMessageSpec.SECTION_KEY_COMMAND_LIST, Bidlake::commandsInGroups);
        System.exit(line.execute(args));
    }

    private static String commandsInGroups(CommandLine.Help help) {
        String list = help.commandList();
        for (Map.Entry<String, String> heading : HEADINGS.entrySet()) {
            list = list.replaceFirst("(?m)^  " + heading.getKey() + " ", "\n" + heading.getValue() + ":\n$0");
        }
        return list;
    }

    /** A command with the ways of reading arguments, and of reporting errors, that all share. */
    public static CommandLine commandLine(Object command) {
        return new CommandLine(command)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .registerConverter(Duration.class, Bidlake::duration)
                .registerConverter(Instant.class, Bidlake::instant)
                .registerConverter(LocalDate.class, Bidlake::day)
                .registerConverter(YearMonth.class, Bidlake::month)
                .setParameterExceptionHandler((problem, unused) -> {
                    System.err.println(problem.getMessage() + "\nSee "
                            + problem.getCommandLine().getCommandSpec().qualifiedName() + " --help.");
                    return CommandLine.ExitCode.USAGE;
                })
                .setExecutionExceptionHandler((problem, failed, parsed) -> report(problem));
    }

    private static Duration duration(String text) {
        try {
            return Durations.parse(text);
        } catch (IllegalArgumentException e) {
            throw new CommandLine.TypeConversionException(e.getMessage());
        }
    }

    private static LocalDate day(String text) {
        try {
            return LocalDate.parse(text);
        } catch (DateTimeException e) {
            throw new CommandLine.TypeConversionException("a day is a date such as 2030-01-15");
        }
    }

    private static YearMonth month(String text) {
        if (!text.matches("2\\d{3}-(0[1-9]|1[0-2])")) {
            throw new CommandLine.TypeConversionException("a month is written as 2030-01");
        }
        return YearMonth.parse(text);
    }

    private static Instant instant(String text) {
        try {
            if (!text.contains("-")) {
                return Instant.now().minus(Durations.parse(text));
            }
            return text.contains("T")
                    ? OffsetDateTime.parse(text).toInstant()
                    : LocalDate.parse(text).atStartOfDay(ZoneOffset.UTC).toInstant();
        } catch (DateTimeException | IllegalArgumentException e) {
            throw new CommandLine.TypeConversionException(
                    "a time is an instant such as 2030-01-15T12:00:00Z, a date in UTC, or an age such as 2h");
        }
    }

    @SuppressWarnings("CatchAndPrintStackTrace")
    private static int report(Exception problem) {
        if (System.getenv("BIDLAKE_DEBUG") != null) {
            problem.printStackTrace();
        }
        System.err.println(problem instanceof StackException ? problem.getMessage() : Problems.describe(problem));
        return 1;
    }

    public static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"bidlake " + Bidlake.class.getPackage().getImplementationVersion()};
        }
    }
}

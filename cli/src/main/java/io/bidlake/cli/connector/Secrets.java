package io.bidlake.cli.connector;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells, by its name, whether an option holds a secret. */
public final class Secrets {
    private static final Pattern SECRET_NAME = Pattern.compile(
            "(?i)password|secret|token(?!-(refresh|exchange|expires))|credential(?!s\\.source)|authorization|connection-string|user\\.info|jaas\\.config|[.-]key$");
    private static final Pattern URL_PASSWORD = Pattern.compile("(?i)://[^/@\\s]*:[^/@\\s]*@|password=");

    private Secrets() {}

    /** Whether the value is a secret itself, and not a config provider's placeholder for one. */
    public static boolean isLiteral(String option, String value) {
        return (SECRET_NAME.matcher(option).find()
                        || URL_PASSWORD.matcher(value).find())
                && !value.contains("${")
                && !value.isEmpty();
    }

    public static String shown(String option, @Nullable String value) {
        return value == null ? "(not set)" : isLiteral(option, value) ? "(hidden)" : value;
    }
}

package io.bidlake.services.connect;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells whether a setting holds a secret: by its name, or by a password inside its value. */
public final class Secrets {
    private static final Pattern SECRET_NAME = Pattern.compile(
            "(?i)password|secret|token|credential|authorization|connection-string|user\\.info|[.-]key$|apikey");
    /** Such a setting only says where a secret is, or how it is used. */
    private static final Pattern ABOUT_A_SECRET =
            Pattern.compile("(?i)[.-](url|uri|endpoint|provider|source|enabled|class|type|location|ms|expires-at)$");

    private static final Pattern SECRET_INSIDE =
            Pattern.compile("(?i)://[^/@\\s]*:[^/@\\s]*@|(password|secret|token)\\s*=");
    private static final Pattern PLACEHOLDER_INSIDE =
            Pattern.compile("(?i)://[^/@\\s]*\\$\\{[^}]*}@|(password|secret|token)\\s*=\\s*[\"']?\\$\\{[^}]*}");

    private Secrets() {}

    public static boolean isSecret(String option, String value) {
        return !value.isEmpty()
                && (hasSecretName(option) || SECRET_INSIDE.matcher(value).find());
    }

    /** Whether the value is a secret itself, and not a config provider's placeholder for one. */
    public static boolean isLiteral(String option, String value) {
        return hasSecretName(option)
                ? !value.isEmpty() && !value.contains("${")
                : SECRET_INSIDE
                        .matcher(PLACEHOLDER_INSIDE.matcher(value).replaceAll(""))
                        .find();
    }

    public static String shown(String option, @Nullable String value) {
        return value == null ? "(not set)" : isLiteral(option, value) ? "(hidden)" : value;
    }

    private static boolean hasSecretName(String option) {
        return SECRET_NAME.matcher(option).find()
                && !ABOUT_A_SECRET.matcher(option).find();
    }
}

package io.bidlake.openrtb.reading;

import static java.util.Objects.requireNonNullElse;

import java.net.URL;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the host in a domain field, which often holds a whole URL. It never resolves a name. */
public final class Hosts {
    // java.net.URI refuses the spaces, braces and underscores of real ad URLs.
    private static final Pattern URL =
            Pattern.compile("(?:(?:[a-zA-Z][\\w+.-]*+:)?//)?+(?:[^/?#@]*+@)?+(\\[[^\\]]*+]|[^/?#:]++)");

    private Hosts() {}

    static Object of(String sent, Repairs repairs) {
        String host = find(sent);
        repairs.noteIf(host != null && !host.equals(sent), Repair.NORMALIZED);
        return requireNonNullElse(host, Node.UNREADABLE);
    }

    /** In lower case. */
    public static @Nullable String find(String hostOrUrl) {
        if (isPlain(hostOrUrl)) {
            return hostOrUrl;
        }
        Matcher url = URL.matcher(hostOrUrl.strip());
        return url.lookingAt() ? url.group(1).toLowerCase(Locale.ROOT) : null;
    }

    private static boolean isPlain(String host) {
        for (int index = 0; index < host.length(); index++) {
            char character = host.charAt(index);
            if ((character < 'a' || character > 'z')
                    && (character < '0' || character > '9')
                    && character != '.'
                    && character != '-') {
                return false;
            }
        }
        return true;
    }
}

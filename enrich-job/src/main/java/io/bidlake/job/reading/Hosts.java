package io.bidlake.job.reading;

import java.net.URL;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the host in a domain field, which often holds a whole URL. It never resolves a name. */
final class Hosts {
    // java.net.URI refuses the spaces, braces and underscores of real ad URLs.
    private static final Pattern URL =
            Pattern.compile("(?:(?:[a-zA-Z][\\w+.-]*+:)?//)?+(?:[^/?#@]*+@)?+(\\[[^\\]]*+]|[^/?#:]++)");

    private Hosts() {}

    static Object of(String sent, Repairs repairs) {
        if (isPlain(sent)) {
            return sent;
        }
        Matcher url = URL.matcher(sent.strip());
        if (!url.lookingAt()) {
            return Node.UNREADABLE;
        }
        String host = url.group(1).toLowerCase(Locale.ROOT);
        repairs.noteIf(!host.equals(sent), Repair.NORMALIZED);
        return host;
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

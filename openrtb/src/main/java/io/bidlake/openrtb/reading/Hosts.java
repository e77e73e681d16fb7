package io.bidlake.openrtb.reading;

import io.bidlake.schemas.rows.Repair;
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

    /** Not a mail address, nor a URL of an app or a file. */
    private static final Pattern ON_THE_WEB = Pattern.compile("(?i)(?:https?:)?//|[^/?#@:]++(?::\\d++)?(?:[/?#]|$)");

    private static final Pattern LABELS = Pattern.compile("[\\p{L}\\p{M}\\d._-]+");
    private static final Pattern ADDRESS = Pattern.compile("localhost|\\d{1,3}(?:\\.\\d{1,3}){3}|\\[[\\da-f:.]{2,45}]");
    private static final int LONGEST = 253;

    private Hosts() {}

    static @Nullable String of(String sent, Repairs repairs) {
        String text = sent.regionMatches(true, 0, "http", 0, 4)
                ? sent.replaceAll("(?i)%3A", ":").replaceAll("(?i)%2F", "/")
                : sent;
        String found = isPlain(text) || ON_THE_WEB.matcher(text.strip()).lookingAt() ? find(text) : null;
        String host = found != null && found.endsWith(".") ? found.substring(0, found.length() - 1) : found;
        if (host == null || !isHost(host)) {
            repairs.note(Repair.NO_HOST);
            return null;
        }
        repairs.noteIf(!host.equals(sent), Repair.NORMALIZED);
        return host;
    }

    /** Labels of letters and digits with a top-level domain, or an address. */
    private static boolean isHost(String host) {
        int lastDot = host.lastIndexOf('.');
        if (lastDot <= 0 || lastDot >= host.length() - 2 || !Character.isLetter(host.charAt(lastDot + 1))) {
            return ADDRESS.matcher(host).matches();
        }
        return host.length() <= LONGEST
                && host.charAt(0) != '.'
                && !host.contains("..")
                && (isPlain(host) || LABELS.matcher(host).matches());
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

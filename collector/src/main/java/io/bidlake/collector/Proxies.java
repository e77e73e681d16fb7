package io.bidlake.collector;

import io.bidlake.schemas.IpAddresses;
import io.bidlake.settings.JsonFiles;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.util.InetAddressSet;
import org.jspecify.annotations.Nullable;

/** The proxies whose {@code X-Forwarded-For} is believed. */
public final class Proxies {
    private static final Pattern WITH_PORT = Pattern.compile("^(?:([\\d.]+)|\\[(.+)]):\\d+$");

    private final InetAddressSet trusted = new InetAddressSet();

    /** Takes addresses and CIDR ranges. */
    public Proxies(List<String> ranges) {
        for (String range : ranges) {
            // Jetty would look a name up.
            JsonFiles.check(
                    IpAddresses.parse(range.replaceFirst("/\\d{1,3}$", "")) != null,
                    "The proxy " + range + " is not an IP address or a CIDR range.");
            JsonFiles.at("The proxy " + range, () -> trusted.add(range));
        }
    }

    /** Each proxy appends its own caller, so all that stands before the last stranger may be made up. */
    byte @Nullable [] caller(InetAddress peer, HttpFields headers) {
        byte[] caller = peer.getAddress();
        if (trusted.test(peer)) {
            List<String> hops = headers.getCSV(HttpHeader.X_FORWARDED_FOR, false);
            for (int hop = hops.size() - 1; hop >= 0 && caller != null && isTrusted(caller); hop--) {
                caller = IpAddresses.parse(WITH_PORT.matcher(hops.get(hop)).replaceFirst("$1$2"));
            }
        }
        return caller;
    }

    private boolean isTrusted(byte[] address) {
        try {
            return trusted.test(InetAddress.getByAddress(address));
        } catch (UnknownHostException wrongLength) {
            return false;
        }
    }
}

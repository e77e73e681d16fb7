package io.bidlake.collector;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.bidlake.schemas.IpAddresses;
import io.bidlake.schemas.RawTopic;
import java.net.InetAddress;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.jspecify.annotations.Nullable;

/** What a call's headers say of the device on which the ad was shown. */
record Device(@Nullable String userAgent, @Nullable String address, boolean hasGlobalPrivacyControl) {
    static final Device UNKNOWN = new Device(null, null, false);

    /**
     * A server that calls on a device's behalf names it in headers of their own. Its own agent, and a shop's own
     * address, must not pass for the device's: they would be taken for a robot's. Only devices follow a click.
     */
    static Device of(NoticeKind kind, HttpFields headers, InetAddress peer, Proxies proxies) {
        boolean isClick = kind.topic() == RawTopic.CLICKS;
        boolean isBrowser = isClick || headers.contains("Sec-Fetch-Dest") || takesImage(headers);
        String agent = isClick ? null : headers.get("X-Device-User-Agent");
        if (agent == null || agent.isEmpty()) {
            agent = isBrowser ? headers.get(HttpHeader.USER_AGENT) : null;
        }
        String named = isClick ? null : headers.get("X-Device-IP");
        byte[] address = named == null ? null : IpAddresses.parse(named);
        if (address == null && (isBrowser || kind.topic() != RawTopic.CONVERSIONS)) {
            address = proxies.caller(peer, headers);
        }
        return new Device(
                agent, address == null ? null : IpAddresses.format(address), "1".equals(headers.get("Sec-GPC")));
    }

    static boolean takesImage(HttpFields headers) {
        String accepted = headers.get(HttpHeader.ACCEPT);
        return accepted != null && accepted.contains("image/");
    }

    void addTo(ObjectNode message) {
        if (userAgent != null) {
            message.putIfAbsent("user_agent", message.textNode(userAgent));
        }
        if (address != null) {
            message.putIfAbsent("ip", message.textNode(address));
        }
        if (hasGlobalPrivacyControl) {
            message.put("gpc", 1);
        }
    }
}

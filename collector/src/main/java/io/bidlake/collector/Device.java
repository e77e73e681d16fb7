package io.bidlake.collector;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.bidlake.schemas.IpAddresses;
import java.net.InetAddress;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.jspecify.annotations.Nullable;

/** What a call's headers say of the device on which the ad was shown. */
record Device(@Nullable String userAgent, @Nullable String address, boolean hasGlobalPrivacyControl) {
    static final Device UNKNOWN = new Device(null, null, false);

    /** A server that calls on a device's behalf names it in headers of their own. */
    static Device of(HttpFields headers, InetAddress peer, Proxies proxies) {
        String agent = headers.get("X-Device-User-Agent");
        String named = headers.get("X-Device-IP");
        byte[] address = named == null ? null : IpAddresses.parse(named);
        if (address == null) {
            address = proxies.caller(peer, headers);
        }
        return new Device(
                agent == null || agent.isEmpty() ? headers.get(HttpHeader.USER_AGENT) : agent,
                address == null ? null : IpAddresses.format(address),
                "1".equals(headers.get("Sec-GPC")));
    }

    void addTo(ObjectNode message) {
        if (userAgent != null) {
            message.putIfAbsent("user_agent", message.textNode(userAgent));
        }
        if (address != null) {
            message.putIfAbsent("ip", message.textNode(address));
        }
        if (hasGlobalPrivacyControl) {
            message.putIfAbsent("gpc", message.numberNode(1));
        }
    }
}

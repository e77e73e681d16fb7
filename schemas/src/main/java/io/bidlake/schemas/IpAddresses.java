package io.bidlake.schemas;

import java.math.BigInteger;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads and writes IP addresses as text, and never looks a name up. */
public final class IpAddresses {
    private static final int IPV4_BYTES = 4;
    private static final int IPV6_GROUPS = 8;
    private static final Pattern IPV6 = Pattern.compile("\\[?([0-9a-fA-F:.]{2,45})(?:%[\\w.-]+)?]?");

    private IpAddresses() {}

    /** Four bytes for IPv4, also where it is mapped into IPv6; sixteen for IPv6; null for anything else. */
    public static byte @Nullable [] parse(String text) {
        String address = text.strip();
        if (address.indexOf(':') < 0) {
            return ipv4(address);
        }
        Matcher literal = IPV6.matcher(address);
        try {
            // In brackets the JDK takes it as a literal or not at all.
            return literal.matches() && literal.group(1).indexOf(':') >= 0
                    ? InetAddress.getByName("[" + literal.group(1) + "]").getAddress()
                    : null;
        } catch (UnknownHostException | IllegalArgumentException e) {
            return null;
        }
    }

    private static byte @Nullable [] ipv4(String address) {
        byte[] bytes = new byte[IPV4_BYTES];
        int position = 0;
        for (int index = 0; index < IPV4_BYTES; index++) {
            int end = index == IPV4_BYTES - 1 ? address.length() : address.indexOf('.', position);
            if (end <= position || end - position > 3) {
                return null;
            }
            int octet = 0;
            for (; position < end; position++) {
                int digit = address.charAt(position) - '0';
                octet = digit < 0 || digit > 9 ? 1 << Byte.SIZE : octet * 10 + digit;
            }
            if (octet >= 1 << Byte.SIZE) {
                return null;
            }
            bytes[index] = (byte) octet;
            position++;
        }
        return bytes;
    }

    /** Dotted decimal, or the short form of RFC 5952. */
    public static String format(byte[] address) {
        if (address.length == IPV4_BYTES) {
            return (address[0] & 0xff) + "." + (address[1] & 0xff) + "." + (address[2] & 0xff) + "."
                    + (address[3] & 0xff);
        }
        List<String> groups = new ArrayList<>(IPV6_GROUPS);
        int zerosEnd = 0;
        int zeros = 0;
        int run = 0;
        for (int index = 0; index < IPV6_GROUPS; index++) {
            int group = ByteBuffer.wrap(address).getChar(index * 2);
            groups.add(Integer.toHexString(group));
            run = group == 0 ? run + 1 : 0;
            if (run > zeros) {
                zeros = run;
                zerosEnd = index + 1;
            }
        }
        return zeros < 2
                ? String.join(":", groups)
                : String.join(":", groups.subList(0, zerosEnd - zeros)) + "::"
                        + String.join(":", groups.subList(zerosEnd, IPV6_GROUPS));
    }

    /** Whether no public host has it: a private, shared, loopback, link-local or unspecified address. */
    public static boolean isPrivate(byte[] address) {
        int first = address[0] & 0xff;
        int second = address[1] & 0xff;
        if (address.length == IPV4_BYTES) {
            return first == 0
                    || first == 10
                    || first == 127
                    || (first == 100 && second >> 6 == 1)
                    || (first == 169 && second == 254)
                    || (first == 172 && second >> 4 == 1)
                    || (first == 192 && second == 168);
        }
        return first >> 1 == 0x7e || (first == 0xfe && second >> 6 == 2) || new BigInteger(1, address).bitLength() <= 1;
    }
}

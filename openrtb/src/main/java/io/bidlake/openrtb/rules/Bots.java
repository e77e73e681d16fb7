package io.bidlake.openrtb.rules;

import io.bidlake.schemas.IpAddresses;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells crawlers and tools from people, by their agent or by the user's list of addresses. Not thread-safe. */
public final class Bots {
    private static final int EXAMINED_CHARACTERS = 512;
    private static final int CACHED_AGENTS = 16_384;
    private static final Pattern RANGE = Pattern.compile("([^/]+)(?:/(\\d{1,3}))?");
    private static final Comparator<byte[]> ADDRESS_ORDER =
            Comparator.<byte[]>comparingInt(address -> address.length).thenComparing(Arrays::compareUnsigned);

    /** From the first address of each range to its last. None overlap. */
    private final NavigableMap<byte[], byte[]> ranges = new TreeMap<>(ADDRESS_ORDER);

    private final Map<String, Agent> verdicts = new HashMap<>();

    private Bots() {}

    /** Takes addresses and CIDR ranges. Throws {@link IllegalArgumentException} with an entry that is neither. */
    public static Bots of(List<String> addresses) {
        Bots bots = new Bots();
        addresses.forEach(bots::add);
        return bots;
    }

    /** What is missing or unreadable is no sign of a bot. */
    public boolean isBot(@Nullable String userAgent, @Nullable String address) {
        return judge(userAgent) != Agent.PERSON || isListed(address);
    }

    /** For an event that a server may report on the device's behalf, so that its agent says nothing of the device. */
    public boolean isBotUnlessServer(@Nullable String userAgent, @Nullable String address) {
        return judge(userAgent) == Agent.CRAWLER || isListed(address);
    }

    private boolean isListed(@Nullable String address) {
        byte[] bytes = address == null || ranges.isEmpty() ? null : IpAddresses.parse(address);
        return bytes != null && covers(bytes, bytes);
    }

    private void add(@Nullable String entry) {
        Matcher range = RANGE.matcher(String.valueOf(entry).strip());
        byte[] first = range.matches() ? IpAddresses.parse(range.group(1)) : null;
        // An IPv4 address that is mapped into IPv6 has a prefix out of 128.
        int hostBits = first == null || range.group(2) == null
                ? 0
                : (range.group(1).contains(":") ? 128 : 32) - Integer.parseInt(range.group(2));
        if (first == null || hostBits < 0 || hostBits > first.length * Byte.SIZE) {
            throw new IllegalArgumentException("\"" + entry + "\" is not an IP address or a CIDR range");
        }
        byte[] last = first.clone();
        for (int index = first.length - 1; hostBits > 0; index--, hostBits -= Byte.SIZE) {
            int mask = (1 << Math.min(hostBits, Byte.SIZE)) - 1;
            first[index] = (byte) (first[index] & ~mask);
            last[index] = (byte) (last[index] | mask);
        }
        // Two CIDR ranges are either apart, or one holds the other.
        if (!covers(first, last)) {
            ranges.subMap(first, true, last, true).clear();
            ranges.put(first, last);
        }
    }

    private boolean covers(byte[] first, byte[] last) {
        Map.Entry<byte[], byte[]> range = ranges.floorEntry(first);
        return range != null && ADDRESS_ORDER.compare(last, range.getValue()) <= 0;
    }

    private Agent judge(@Nullable String agent) {
        if (agent == null) {
            return Agent.PERSON;
        }
        if (verdicts.size() == CACHED_AGENTS) {
            verdicts.clear();
        }
        return verdicts.computeIfAbsent(agent.substring(0, Math.min(agent.length(), EXAMINED_CHARACTERS)), Agent::of);
    }
}

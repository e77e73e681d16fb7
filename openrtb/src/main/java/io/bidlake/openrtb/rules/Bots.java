package io.bidlake.openrtb.rules;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.bidlake.schemas.IpAddresses;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells crawlers and tools from people, by their agent or by the user's list of addresses. Not thread-safe. */
public final class Bots {
    private static final int EXAMINED_CHARACTERS = 512;
    private static final int CACHED_AGENTS = 4_096;
    private static final Pattern RANGE = Pattern.compile("([^/]+)(?:/(\\d{1,3}))?");
    private static final Comparator<byte[]> ADDRESS_ORDER =
            Comparator.<byte[]>comparingInt(address -> address.length).thenComparing(Arrays::compareUnsigned);

    private static final List<String> ENDINGS = List.of("bot", "spider", "crawler");
    /** Phones, apps and TVs, whose makers choose any name: CUBOT, Vortex, Spider Solitaire. */
    private static final List<String> DEVICES = List.of(
            "android iphone ipad cubot dalvik cfnetwork okhttp exoplayer httpclient/unavailable applecoremedia appletv tvos roku tizen webos web0s smarttv smart-tv hbbtv crkey xbox playstation"
                    .split(" "));

    /** From the first address of each range to its last. None overlap. */
    private final NavigableMap<byte[], byte[]> ranges = new TreeMap<>(ADDRESS_ORDER);

    private final Map<String, Boolean> verdicts = new HashMap<>();

    private Bots() {}

    /** Takes addresses and CIDR ranges. Throws {@link IllegalArgumentException} with an entry that is neither. */
    public static Bots of(List<String> addresses) {
        Bots bots = new Bots();
        addresses.forEach(bots::add);
        return bots;
    }

    /** What is missing or unreadable is no sign of a bot. */
    public boolean isBot(@Nullable String userAgent, @Nullable String address) {
        if (userAgent != null && isBotAgent(userAgent)) {
            return true;
        }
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

    private boolean isBotAgent(String agent) {
        if (verdicts.size() == CACHED_AGENTS) {
            verdicts.clear();
        }
        return verdicts.computeIfAbsent(agent.substring(0, Math.min(agent.length(), EXAMINED_CHARACTERS)), Bots::judge);
    }

    private static boolean judge(String userAgent) {
        // The JDK takes milliseconds to lower-case a run of some Greek and Turkish letters.
        String agent = new String(userAgent.getBytes(US_ASCII), US_ASCII).toLowerCase(Locale.ROOT);
        // A crawler that poses as a phone says so.
        if (DEVICES.stream().anyMatch(agent::contains) && !agent.contains("compatible;") && !agent.contains("+http")) {
            return false;
        }
        int start = 0;
        for (int end = 0; end <= agent.length(); end++) {
            char next = end < agent.length() ? agent.charAt(end) : ' ';
            if (next >= 'a' && next <= 'z') {
                continue;
            }
            if (end > start && agent.charAt(end - 1) != '-' && isBotName(agent.substring(start, end), start == 0)) {
                return true;
            }
            // Names such as go-http-client go on after a hyphen.
            if (next != '-' || end - start > Names.LONGEST) {
                start = end + 1;
            }
        }
        return false;
    }

    private static boolean isBotName(String name, boolean leads) {
        for (String ending : ENDINGS) {
            if (name.endsWith(ending)) {
                return true;
            }
        }
        return Names.ALL.contains(name) || (leads && Names.ALL.contains("^" + name));
    }

    /**
     * The crawlers and tools that ua-parser lists, read on first use. Its own parser tries a thousand patterns in turn,
     * which takes thirty times as long as all else that is done to a request.
     */
    private static final class Names {
        /** How each of the patterns that list them begins. */
        private static final List<String> LISTS = List.of(
                "bot|BUbiNG", "Google-HTTP-Java-Client", "Windows-Update-Agent", "HeadlessChrome", "python-requests");
        /** Listed, but also in the agents of people's browsers and apps. */
        private static final Set<String> PEOPLE =
                Set.of("silk", "yahoo", "daum", "sogou", "whatsapp", "okhttp", "winhttp");

        static final Set<String> ALL = read();
        static final int LONGEST = ALL.stream().mapToInt(String::length).max().orElseThrow();

        private static Set<String> read() {
            String patterns;
            try (InputStream in = requireNonNull(Bots.class.getResourceAsStream("/ua_parser/regexes.yaml"))) {
                patterns = new String(in.readAllBytes(), UTF_8);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            Set<String> names = new HashSet<>();
            for (String beginning : LISTS) {
                Matcher list = Pattern.compile("\\((" + Pattern.quote(beginning) + "[^()]*)")
                        .matcher(patterns);
                if (!list.find()) {
                    throw new IllegalStateException("ua-parser has no list that begins with " + beginning);
                }
                names.addAll(List.of(list.group(1)
                        .toLowerCase(Locale.ROOT)
                        .replaceAll("[\\\\/]", "")
                        .split("\\|")));
            }
            names.removeAll(PEOPLE);
            return names;
        }
    }
}

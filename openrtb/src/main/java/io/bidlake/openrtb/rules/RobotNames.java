package io.bidlake.openrtb.rules;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The robots that Yauaa and ua-parser list, read from their jars on first use. Their own parsers take far longer than
 * all else that is done to a request.
 */
final class RobotNames {
    /** Listed, but also in the agents of people's browsers and apps. */
    private static final Set<String> PEOPLE = Set.of(
            "silk,yahoo,daum,sogou,whatsapp,okhttp,tencenttraveler,vortex,spider,crawl,keeper,mappy,speedy,charlotte,voyager,scooter,java,buck,bw,got,yak,zeal"
                    .split(","));
    /** Headless browsers and testers of page speed, which may pose as any device, and which neither list has. */
    private static final String UNLISTED = "lighthouse,headlesschrome,phantomjs,ptst,dareboost,debugbear,gtmetrix";

    private static final Pattern KEY = Pattern.compile("(?m)^ {6}'([^']+)' *:");

    /** Each name's words, by the first. */
    private static final Map<String, List<List<String>>> NAMES = Stream.of(
                    yauaa("Robots", "NamedRobots"),
                    yauaa("Robots-Google", "NamedGoogleRobots"),
                    Stream.of(between("/ua_parser/regexes.yaml", "(bot|BUbiNG|", ")")
                            .split("\\|")),
                    Stream.of(UNLISTED.split(",")))
            .flatMap(names -> names)
            .map(name -> words(name.toLowerCase(Locale.ROOT)))
            .filter(words -> !words.isEmpty() && !PEOPLE.contains(String.join(" ", words)))
            .collect(Collectors.groupingBy(words -> words.get(0)));

    private RobotNames() {}

    /** Whether an agent in lower case holds a listed name, or one such as Bytespider. */
    static boolean inAgent(String agent) {
        List<String> words = words(agent);
        for (String word : words) {
            if ((word.endsWith("bot") && !word.endsWith("cubot") && !word.equals("robot"))
                    || (word.endsWith("spider") && !word.equals("spider"))
                    || word.endsWith("crawler")) {
                return true;
            }
            for (List<String> name : NAMES.getOrDefault(word, List.of())) {
                if (Collections.indexOfSubList(words, name) >= 0) {
                    return true;
                }
            }
        }
        return false;
    }

    private static List<String> words(String text) {
        List<String> words = new ArrayList<>();
        for (int start = 0, end = 0; end <= text.length(); end++) {
            if (end == text.length() || text.charAt(end) < 'a' || text.charAt(end) > 'z') {
                if (end > start) {
                    words.add(text.substring(start, end));
                }
                start = end + 1;
            }
        }
        return words;
    }

    private static Stream<String> yauaa(String file, String lookup) {
        return KEY.matcher(between("/UserAgents/" + file + ".yaml", "name: '" + lookup + "'", "\n- "))
                .results()
                .map(key -> key.group(1));
    }

    private static String between(String resource, String start, String end) {
        try (InputStream in = requireNonNull(RobotNames.class.getResourceAsStream(resource), resource)) {
            String text = new String(in.readAllBytes(), UTF_8);
            int from = text.indexOf(start);
            if (from < 0) {
                throw new IllegalStateException(resource + " has no list that begins with " + start);
            }
            return text.substring(from + start.length(), text.indexOf(end, from));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

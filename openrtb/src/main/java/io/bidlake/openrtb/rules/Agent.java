package io.bidlake.openrtb.rules;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a user agent says of its sender. Judging one takes time in proportion to its length. */
enum Agent {
    /** A browser, an app or a TV, or an agent that tells nothing. */
    PERSON,
    /** An HTTP library, a server, or any other program that names no device. */
    PROGRAM,
    CRAWLER;

    /** Phones, apps and TVs, whose makers choose any name: CUBOT, Vortex, Spider Solitaire. */
    private static final List<String> DEVICES = parts("""
            android iphone ipad ipod dalvik cfnetwork exoplayer httpclient/unavailable applecoremedia appletv tvos
            watchos %ios% %ios/ /ios% podcast roku tizen webos web0s smarttv smart-tv hbbtv netcast viera brightsign
            googletv amazon;aft amazon%aft watch%os ;tpapi; (sky, xbmc
            crkey xbox playstation nintendo midp maui/ brew docomo up.browser symbian blackberry iemobile zunewp kaios
            harmonyos ucweb opera%mini windows%phone [fban/""");

    /** What else shows a device, a browser or a player. */
    private static final List<String> PLATFORMS = parts("""
            %ios -ios /ios (ios ios/ audio cast %fm mpv winamp foobar2000 amazonavs avsdevicesdk
            windows (win win32 win64 mac linux x11 cros%x bsd darwin tv stb mobile phone tablet desktop webkit gecko
            chrome safari firefox edge/ opera browse wap netfront player airplay dlna nokia samsung sonos bose garmin
            alexa echo/ vlc lavf gstreamer stagefright itunes spotify music radio pod unity""");

    /** With these, servers call other servers: HTTP libraries and their languages, shops' hooks, and ad servers. */
    private static final List<String> SERVERS = parts("""
            curl wget python urllib aiohttp httpx httpie java/ java-client jetty jersey netty vert.x ktor okhttp apache-
            ahc/ http-client httpclient http_client http%client winhttp powershell restsharp guzzle php/ ruby faraday
            typhoeus libwww-perl lwp axios node-fetch undici node.js deno/ bun/ got%( dart: reqwest hackney fasthttp
            resty postman appengine apps-script cloudfront wordpress hook postback callback notif rtb ssp prebid bidder
            bidswitch exchange adserver ssai google-cloud- segment.io""");

    private static final List<String> CRAWLING = parts("crawl spider scrap headless phantomjs slurp");
    /** What robots say that they do. Apps have such names too. */
    private static final List<String> CHORES = parts("""
            scan monitor check valid preview fetch index archiv feed rss parser extract analy audit inspect probe survey
            uptime synthetic screenshot thumb render selenium playwright puppeteer cypress seo sitemap link research
            verif securit harvest collect google- -google gecko;%google favicon httrack -user/""");

    private static final Pattern ROBOT = Pattern.compile("(?<!cu|ab|tal)bots?(?![a-z])");
    /** No phone's model has such a name. */
    private static final Pattern ROBOT_IN_MODEL = Pattern.compile("(?<!cu)bot(?:-google)?/\\d|crawler;");

    private static final Pattern CONTACT = Pattern.compile("https?:|www\\.|@[a-z][\\w-]{1,40}\\.[a-z]");
    private static final Pattern DOMAIN = Pattern.compile("[a-z]\\.(?:com|org|net|io|ai|co|ru|fr|info)(?![a-z.])");
    /** Only old browsers, and crawlers, call themselves compatible. */
    private static final Pattern POSING = Pattern.compile("compatible[;,] ?+(?!msie|konqueror|u;|linux|windows)[a-z]");

    private static final Pattern MODEL = Pattern.compile("mozilla/[^(]{0,20}+\\([^)]*+");
    /** What samples and anonymized logs have in place of an agent. */
    private static final Pattern STAND_IN = Pattern.compile(
            "^(?:mozilla(?:/[\\d.]*+)?|[^g-z]*+|.{0,3}|unknown|other|none|null|undefined|redacted)$|^ua\\b|\\btest\\b|user.?agent$");

    static Agent of(String userAgent) {
        // The JDK takes milliseconds to lower-case a run of some Greek and Turkish letters.
        String agent = new String(userAgent.getBytes(US_ASCII), US_ASCII)
                .toLowerCase(Locale.ROOT)
                .replace("%20", " ");
        if (has(agent, DEVICES)) {
            return posesAsDevice(agent) ? CRAWLER : PERSON;
        } else if (ROBOT.matcher(agent).find() || has(agent, CRAWLING)) {
            return CRAWLER;
        } else if (has(agent, SERVERS) && !agent.contains("gecko")) {
            // Android's apps use this library as it is.
            return agent.startsWith("okhttp") ? PERSON : PROGRAM;
        } else if (RobotNames.inAgent(agent)
                || has(agent, CHORES)
                || Stream.of(CONTACT, DOMAIN, POSING)
                        .anyMatch(sign -> sign.matcher(agent).find())) {
            return CRAWLER;
        }
        return has(agent, PLATFORMS)
                        || MODEL.matcher(agent).lookingAt()
                        || STAND_IN.matcher(agent).find()
                ? PERSON
                : PROGRAM;
    }

    /** A crawler that poses as a phone adds its name or its address to a browser's agent, or calls it compatible. */
    private static boolean posesAsDevice(String agent) {
        Matcher model = MODEL.matcher(agent);
        if (!model.find()) {
            return (agent.contains("compatible;") || CONTACT.matcher(agent).find()) && RobotNames.inAgent(agent);
        }
        // Apps that show web pages add the model once more, and any word may be a model's name.
        String added = agent.substring(0, model.start()) + agent.substring(model.end());
        return agent.contains("+http")
                || ROBOT_IN_MODEL.matcher(model.group()).find()
                || POSING.matcher(added).find()
                || CONTACT.matcher(added).find()
                || added.contains("google-")
                || added.contains("gecko; google ")
                || (!added.contains("android") && !added.contains("[fb") && RobotNames.inAgent(added));
    }

    private static boolean has(String agent, List<String> parts) {
        for (String part : parts) {
            if (agent.contains(part)) {
                return true;
            }
        }
        return false;
    }

    /** A percent sign stands for a space. */
    private static List<String> parts(String list) {
        return Pattern.compile("\\s+")
                .splitAsStream(list)
                .map(part -> part.replace('%', ' '))
                .toList();
    }
}
